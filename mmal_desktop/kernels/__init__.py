"""What every kernel is compiled, stored and written with."""

import importlib.util
import os
import sys

# numba needs the Visual C++ runtime, which a fresh Windows lacks. Qt's bindings bring a copy.
if sys.platform == "win32" and (_bindings := importlib.util.find_spec("shiboken6")):
    for _folder in _bindings.submodule_search_locations or ():
        os.add_dll_directory(_folder)
