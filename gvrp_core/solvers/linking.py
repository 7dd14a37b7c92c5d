"""A numba pipeline for functions that only kernels call.

numba optimises every function, with all that it calls, and turns it into machine code. A function
ten calls deep goes through that ten times, though only its copy in the kernel ever runs. This
pipeline leaves both steps to the kernel, which halves the time to compile.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

_PRIVATE_STEPS = ("_optimize_final_module", "_finalize_final_module", "_get_module_for_linking")


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True
        self._get_module_for_linking()  # Callers get this copy, with the functions as they are.
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = "available_externally"  # LLVM emits no code for these.
        super()._finalize_final_module()


class LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    """The usual compiler, under a numba that lacks the steps that this one overrides."""

    def compile_extra(self, function: Any) -> Any:
        if all(hasattr(JITCodeLibrary, step) for step in _PRIVATE_STEPS):
            codegen = self.state.targetctx.codegen()
            self.state.library = _LinkOnlyLibrary(codegen, function.__qualname__)
        return super().compile_extra(function)
