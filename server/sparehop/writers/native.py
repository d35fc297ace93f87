"""Sparehop's own topology file."""

import json
import re

from sparehop.model.topology import Topology


def write(topology: Topology) -> str:
    """Return the file with a router, link or demand a line, so that it reads and compares well."""
    fields = []
    for key, value in topology.to_dict().items():
        if value and isinstance(value, list):
            fields.append(f'  "{key}": [\n' + ",\n".join(f"    {_json(item)}" for item in value) + "\n  ]")
        else:
            fields.append(f'  "{key}": {_json(value)}')
    text = "{\n" + ",\n".join(fields) + "\n}\n"
    # JSON may hold these as they are, but they can drive a terminal.
    return re.sub("[\x7f-\x9f\u2028-\u202e\u2066-\u2069]", lambda control: f"\\u{ord(control[0]):04x}", text)


_json = json.JSONEncoder(ensure_ascii=False).encode
