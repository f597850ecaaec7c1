"""Each family draws a problem file together with its known answers."""
