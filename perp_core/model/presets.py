"""Common cars, by short name.

Batteries (usable kWh), consumption and charging curves are rounded from Open EV Data
(https://github.com/KilowattApp/open-ev-data), with each curve reduced to a few points. Connectors are
those that the car can use in North America, counting its maker's adapter, and serve in Europe too.
"""

from perp_core.model.vehicle import Vehicle

PRESETS_CREDIT = "Open EV Data (https://github.com/KilowattApp/open-ev-data)"


def _car(name: str, battery_kwh: float, wh_per_km: float, connectors: str, curve: dict[int, int]) -> Vehicle:
    peak_kw = max(curve.values())
    return Vehicle(battery_kwh, peak_kw, wh_per_km, tuple(curve.items()), frozenset(connectors.split()), name)


PRESETS: dict[str, Vehicle] = {
    "tesla-model-3": _car("Tesla Model 3", 75, 150, "NACS CCS", {0: 250, 35: 250, 80: 100, 100: 30}),
    "tesla-model-y": _car("Tesla Model Y", 75, 170, "NACS CCS", {0: 245, 35: 240, 75: 100, 100: 20}),
    "vw-id4": _car("Volkswagen ID.4", 77, 180, "CCS", {0: 115, 30: 135, 70: 70, 100: 25}),
    "hyundai-ioniq-5": _car("Hyundai Ioniq 5", 74, 185, "CCS", {0: 210, 45: 230, 60: 175, 85: 105, 100: 10}),
    "hyundai-kona": _car("Hyundai Kona Electric", 64, 160, "CCS", {0: 70, 40: 75, 70: 55, 80: 25, 100: 10}),
    "ford-mustang-mach-e": _car("Ford Mustang Mach-E", 91, 205, "CCS NACS", {0: 150, 50: 150, 100: 45}),
    "polestar-2": _car("Polestar 2", 75, 190, "CCS", {0: 150, 40: 130, 60: 70, 80: 45, 100: 10}),
    "chevrolet-bolt": _car("Chevrolet Bolt", 66, 130, "CCS", {0: 55, 55: 40, 70: 25, 100: 5}),
    "kia-niro": _car("Kia Niro EV", 64, 175, "CCS", {0: 70, 40: 75, 70: 55, 80: 25, 100: 10}),
    "audi-e-tron": _car("Audi e-tron 55", 86, 235, "CCS", {0: 135, 70: 155, 80: 110, 100: 50}),
    "bmw-i3": _car("BMW i3", 38, 155, "CCS", {0: 45, 85: 50, 100: 10}),
    "nissan-leaf": _car("Nissan Leaf", 39, 165, "CHAdeMO", {0: 40, 50: 40, 80: 25, 100: 5}),
}
