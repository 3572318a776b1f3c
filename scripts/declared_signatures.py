"""Lets the API reference show the keywords of functions that take them from declared options."""

import inspect

import griffe


class DeclaredSignatures(griffe.Extension):
    def on_function_instance(self, *, func: griffe.Function, **_) -> None:
        if not any("called_with" in str(decorator.value) for decorator in func.decorators):
            return
        function = griffe.dynamic_import(func.path)
        func.docstring.value = function.__doc__
        func.parameters = griffe.Parameters(
            *(
                griffe.Parameter(
                    each.name,
                    annotation=each.annotation,
                    kind=griffe.ParameterKind[each.kind.name.lower()],
                    default=None if each.default is each.empty else repr(each.default),
                )
                for each in inspect.signature(function).parameters.values()
            )
        )
