#include <splinefem/solver/petsc/handle.hpp>

#include <exception>
#include <string>

#include <splinefem/basis/errors.hpp>

namespace splinefem::detail {
namespace {

/// PETSc's error codes carry no payload, so it waits here while the C frames return.
std::exception_ptr& deferred() {
  thread_local std::exception_ptr exception;
  return exception;
}

}  // namespace

PetscErrorCode defer_exception() noexcept {
  deferred() = std::current_exception();
  return PETSC_ERR_USER;
}

void check(PetscErrorCode code) {
  if (code == 0) return;
  if (const auto exception = std::exchange(deferred(), nullptr)) std::rethrow_exception(exception);
  const char* kind = nullptr;
  char* cause = nullptr;
  PetscErrorMessage(code, &kind, &cause);
  const bool has_cause = cause != nullptr && *cause != '\0';
  throw RunError(std::string("PETSc: ") + (has_cause ? cause : kind != nullptr ? kind : "failed"));
}

void attach_to(PetscObject object, std::shared_ptr<void> owned) {
  using Owner = std::shared_ptr<void>;
  Handle<PetscContainer, PetscContainerDestroy> container;
  check(PetscContainerCreate(PETSC_COMM_SELF, container.out()));
  check(PetscContainerSetPointer(container, std::make_unique<Owner>(std::move(owned)).release()));
  check(PetscContainerSetUserDestroy(container, [](void* pointer) -> PetscErrorCode {
    const std::unique_ptr<Owner> owner(static_cast<Owner*>(pointer));
    return 0;
  }));
  check(PetscObjectCompose(object, "splinefem",
                           reinterpret_cast<PetscObject>(PetscContainer{container})));
}

double dot(Vec a, Vec b) {
  double sum = 0;
  check(VecDot(a, b, &sum));
  return sum;
}

OwnedVec vector_like(Vec vector) {
  OwnedVec result;
  check(VecDuplicate(vector, result.out()));
  check(VecSet(result, 0));
  return result;
}

}  // namespace splinefem::detail
