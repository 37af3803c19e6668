"""Teaches papermill to write a notebook's parameters in TypeScript."""

import json
import re

# papermill has no entry point for translators, so this module is named as the home of its usual engine.
from papermill.engines import NBClientEngine  # noqa: F401
from papermill.models import Parameter
from papermill.translators import Translator, papermill_translators

DECLARATION = re.compile(r"^(?:const|let|var)\s+([\w$]+)\s*(?::\s*(.+?)\s*)?=(?!>)\s*(.*?);?(?:\s+//\s*(.*))?$", re.M)


class TypeScriptTranslator(Translator):
    @classmethod
    def translate(cls, val: object) -> str:
        return json.dumps(val, default=str)

    @classmethod
    def comment(cls, cmt_str: str) -> str:
        return f"// {cmt_str}"

    @classmethod
    def assign(cls, name: str, str_val: str) -> str:
        return f"let {name} = {str_val};"

    @classmethod
    def inspect(cls, parameters_cell: dict) -> list:
        found = DECLARATION.findall(parameters_cell["source"])
        return [Parameter(name, kind or "None", default, note) for name, kind, default, note in found]


papermill_translators.register("quasinorm", TypeScriptTranslator)
