"""The networks that several labs build."""

from sparehop import Topology, load
from tests.lab.lab import ABILENE


def tied_abilene(**prefixes):
    """Return Abilene with one metric throughout, so that paths tie. `prefixes` are by router name."""
    content = load(ABILENE).to_dict()
    routers = [router | {"prefixes": prefixes.get(router["name"], [])} for router in content["routers"]]
    return Topology(routers=routers, links=[link | {"metric": 10} for link in content["links"]])


# A LAN in each IP version; a service at both coasts; and a part of the LAN's prefix that lies elsewhere.
PREFIXES = {
    "DNVRng": ["192.0.2.0/24", "2001:db8:a::/64"],
    "NYCMng": ["198.51.100.53/32", "2001:db8:53::53/128"],
    "LOSAng": ["198.51.100.53/32", "2001:db8:53::53/128"],
    "WASHng": ["192.0.2.128/25"],
}
