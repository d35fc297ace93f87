"""The layouts in which routers list their LLDP and CDP neighbours. Most are parsed by ntc-templates."""

import io
import re
from importlib import resources
from textwrap import dedent
from typing import NamedTuple

from sparehop.model.errors import InputError

LAYOUTS = {
    r"^ *Device ID +Local Intf +Hold": (
        "cisco_ios_show_lldp_neighbors",
        "cisco_nxos_show_lldp_neighbors",
        "cisco_xr_show_lldp_neighbors",
    ),
    r"^ *Chassis id: .+\n\s*Port id:|Port ID \(outgoing port\)": (),
    r"^ *Device[ -]ID +Local Inte?rfce": ("cisco_ios_show_cdp_neighbors", "cisco_nxos_show_cdp_neighbors"),
    r"^ *Port +Neighbor Device ID +Neighbor Port ID": ("arista_eos_show_lldp_neighbors",),
    r"^ *Interface \S+ detected \d+ LLDP neighbors": ("arista_eos_show_lldp_neighbors_detail",),
    r"^ *Local Interface +Parent Interface +Chassis Id": ("juniper_junos_show_lldp_neighbors",),
    r"^ *\S+ has \d+ neighbor": ("huawei_vrp_display_lldp_neighbor",),
    r"^ *(?:System Name +)?Local Interface +Chassis ID +Port ID": (
        "hp_comware_display_lldp_neighbor-information_list",
    ),
    r"^ *LLDP neighbor-information of port": ("hp_comware_display_lldp_neighbor-information_verbose",),
    r"^ *LocalPort +\| ChassisId": ("hp_procurve_show_lldp_info_remote-device",),
    r"^ *Neighbor Chassis-Name +:": ("aruba_aoscx_show_lldp_neighbors-info_detail",),
}
"""What shows a layout, and the templates of ntc-templates that may read it."""

_TOTAL = re.compile(r"(?i)^ *Total (?:cdp )?entries displayed ?: *(\d{1,9})", re.MULTILINE)
_CISCO_ROW = re.compile(r"^(?!Total).{0,200}?\d +\d{1,5} +\S", re.MULTILINE)
_DETAIL = re.compile(
    r"(?:^ *|, +)(?:(?P<name>System Name|Device ID)|(?P<chassis>Chassis id)|(?P<port>Port id|Port ID \(outgoing port\))"
    r"|(?P<interface>Local Intf|Local Interface|Local Port id|Interface)|(?P<capabilities>(?:Enabled )?Capabilities))"
    r" ?: *(?P<value>(?:[^,\n]|,(?! ))*+)",
    re.MULTILINE,
)


class Neighbour(NamedTuple):
    """An entry of a list. What it does not give is empty."""

    name: str = ""
    interface: str = ""
    port: str = ""
    capabilities: str = ""
    chassis: str = ""


def neighbours_in(output: str, place: str) -> list[Neighbour]:
    """Return the entries of one command's output, or none if it is no such list. Refuses one that is not read whole."""
    marks = [(match, names) for mark, names in LAYOUTS.items() if (match := re.search(mark, output, re.MULTILINE))]
    if not marks:
        return []
    total = sum(map(int, _TOTAL.findall(output)))
    if not all(names for _, names in marks):
        found = _in_detail(output)
    else:
        heading, templates = marks[0]
        # Templates expect the router's own margin, and some pass over a row that they do not understand.
        margin = len(heading[0]) - len(heading[0].lstrip(" "))
        text = re.sub(rf"(?m)^ {{{margin}}}", "", output) if "cisco" in templates[0] else dedent(output)
        found = _by_templates(text + "\n\n", templates, place)
        total = max(total, len(_CISCO_ROW.findall(output, heading.end())) if "cisco" in templates[0] else 0)
    if len(found) < total:
        cause = f"the list counts {total:,} neighbours, and {len(found):,} are there to be read"
        raise InputError(f"{cause}; capture it whole, or with `detail`", place)
    return found


def _in_detail(output: str) -> list[Neighbour]:
    """Cisco's detailed lists. Their templates fail on many releases, and only five fields are needed here."""
    entries: list[dict[str, str]] = []
    for match in _DETAIL.finditer(output):
        field = next(field for field in Neighbour._fields if match[field])
        # An entry starts with its local interface, its chassis or its device id. CDP may repeat the last as a name.
        is_repeat = bool(entries) and field in entries[-1]
        if not entries or (is_repeat and match[field] != "System Name" and field != "capabilities"):
            entries.append({})
        entries[-1].setdefault(field, match["value"].strip())
    return [Neighbour(**entry) for entry in entries if "port" in entry]


def _by_templates(output: str, templates: tuple[str, ...], place: str) -> list[Neighbour]:
    """Return the most that any of the templates finds."""
    import textfsm

    results, stray = [], ""
    for name in templates:
        template = resources.files("ntc_templates").joinpath("templates", f"{name}.textfsm").read_text("utf-8")
        try:
            results.append(list(map(_neighbour, textfsm.TextFSM(io.StringIO(template)).ParseTextToDicts(output))))
        except textfsm.TextFSMError as error:
            stray = stray or str(error).partition("Input Line: ")[2].strip()
    if stray and not any(results):
        raise InputError(f"the list of neighbours has a line that is not understood: {stray[:80]!r}", place)
    return max(results, key=lambda found: sum(bool(value) for entry in found for value in entry))


def _neighbour(record: dict[str, object]) -> Neighbour:
    def first(*keys: str) -> str:
        return next((value.strip() for key in keys if isinstance(value := record.get(key), str) and value), "")

    port = first("NEIGHBOR_PORT_ID", "NEIGHBOR_INTERFACE")
    return Neighbour(first("NEIGHBOR_NAME"), first("LOCAL_INTERFACE"), port, first("CAPABILITIES"), first("CHASSIS_ID"))
