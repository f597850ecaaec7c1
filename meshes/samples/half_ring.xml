<?xml version="1.0" encoding="UTF-8"?>
<!-- Half of the ring 1 < r < 2, of area 3 pi / 2. The second patch is left-handed and in base64. -->
<xml>
  <MultiPatch parDim="2" id="0">
    <patches type="id_range">20 21</patches>
    <interfaces>20 4 21 4 0 1 1 0</interfaces>
    <boundary name="arcs">20 1 20 2 21 1 21 2</boundary>
    <boundary name="ends">20 3 21 3</boundary>
  </MultiPatch>
  <Geometry type="TensorNurbs2" id="20">
    <Basis type="TensorNurbsBasis2">
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis"><KnotVector degree="2">0 0 0 1 1 1</KnotVector></Basis>
      </Basis>
      <weights>1 1 0.7071067811865476 0.7071067811865476 1 1</weights>
    </Basis>
    <coefs geoDim="3">1 0 0  2 0 0  1 1 0  2 2 0  0 1 0  0 2 0</coefs>
  </Geometry>
  <Geometry type="TensorNurbs2" id="21">
    <Basis type="TensorNurbsBasis2">
      <Basis type="TensorBSplineBasis2">
        <Basis type="BSplineBasis"><KnotVector degree="1">0 0 1 1</KnotVector></Basis>
        <Basis type="BSplineBasis"><KnotVector degree="2">2 2 2 5 5 5</KnotVector></Basis>
      </Basis>
      <weights format="B64Float64">AAAAAAAA8D8AAAAAAADwP807f2aeoOY/zTt/Zp6g5j8AAAAAAADwPwAAAAAAAPA/</weights>
    </Basis>
    <coefs geoDim="2" format="B64Float64">AAAAAAAA8L8AAAAAAAAAAAAAAAAAAADAAAAAAAAAAAAAAAAAAADwvwAAAAAAAPA/AAAAAAAAAMAAAAAAAAAAQAAAAAAAAAAAAAAAAAAA8D8AAAAAAAAAAAAAAAAAAABA</coefs>
  </Geometry>
</xml>
