"""Prints, as JSON, what slang makes of each module at its default parameters.

Arguments are slang's own: source files and -I folders. Whatever slang cannot work out is left out.
"""

import json
import shlex
import sys
from typing import Any

import pyslang  # type: ignore[import-untyped, unused-ignore]

ast: Any = pyslang.ast
Kind: Any = ast.SymbolKind


def packed_width(data_type: Any) -> int | None:
    data_type = data_type.canonicalType
    while data_type.isUnpackedArray:
        data_type = data_type.elementType.canonicalType
    return data_type.bitWidth if data_type.isIntegral else None


def integer_value(parameter: Any) -> str | None:
    value = parameter.value.value
    if not isinstance(value, pyslang.SVInt) or value.hasUnknown:
        return None
    return str(int(value))


def describe(instance: Any, sources: Any) -> dict[str, Any]:
    body = instance.body
    widths = {
        port.name: packed_width(port.type) for port in body.portList if port.kind == Kind.Port
    }
    values = {each.name: integer_value(each) for each in body if each.kind == Kind.Parameter}
    return {
        "name": instance.definition.name,
        "file": str(
            sources.getFullPath(sources.getFullyExpandedLoc(instance.definition.location).buffer)
        ),
        "ports": {name: width for name, width in widths.items() if width is not None},
        "parameters": {name: value for name, value in values.items() if value is not None},
    }


def main() -> None:
    sys.set_int_max_str_digits(0)
    driver: Any = pyslang.driver.Driver()
    driver.addStandardArgs()
    driver.parseCommandLine(shlex.join(["slang", *sys.argv[1:]]))
    driver.processOptions()
    driver.parseAllSources()
    listing = driver.createCompilation()
    options = ast.CompilationOptions()
    names = {each.name for each in listing.getDefinitions() if each.kind == Kind.Definition}
    options.topModules = names
    options.flags = ast.CompilationFlags.AllowTopLevelIfacePorts
    compilation = ast.Compilation(pyslang.Bag([options]))
    for tree in driver.syntaxTrees:
        compilation.addSyntaxTree(tree)
    tops = [each for each in compilation.getRoot().topInstances if each.isModule]
    json.dump([describe(each, driver.sourceManager) for each in tops], sys.stdout)


main()
