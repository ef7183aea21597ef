"""Load a kernel as a module."""

from functools import cache
from types import ModuleType

from derive.folders import GENERATED
from derive.model.catalogue import entry, kernel_file_name


def load_source(source: str, name: str) -> ModuleType:
    """From the text itself: `import` could run stale bytecode, and would leave a cache in the folder."""
    module = ModuleType(name.removesuffix(".py"))
    exec(compile(source, name, "exec"), module.__dict__)
    return module


@cache
def generated_kernel(name: str) -> ModuleType:
    file_name = kernel_file_name(name)
    return load_source((GENERATED / file_name).read_text(encoding="utf-8"), file_name)


def catalogue_kernel(name: str) -> ModuleType:
    """The checked-in kernel of a catalogue entry, such as "bearings-Ia"."""
    return generated_kernel(entry(name).name)
