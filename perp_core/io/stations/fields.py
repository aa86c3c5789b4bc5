"""The fields of a station table, and the column names that stand for them.

Names match in any case and with any punctuation, and a column of nested JSON is named by its path, such as
`gps.latitude`. `station_ports` is a station's total where each of its rows repeats it.
"""

import re
from collections.abc import Mapping
from functools import lru_cache

from perp_core.io.stations.words import spaced, starts

COLUMNS = {
    "lat": "geometrylatitude lat latitude latdeg latitudedeg breitengrad breite latitud latitudine "
    "breedtegraad consolidatedlatitude latitudineevse breddegrad szerokoscgeograficzna latstation ylatitude "
    "coordenadalatitud latitudwgs84 latitudewgs84 y ycoord",
    "lon": "geometrylongitude lon lng long longitude londeg longitudedeg langengrad laengengrad lange "
    "longitud longitudine lengtegraad consolidatedlongitude longitudineevse lengdegrad dlugoscgeograficzna "
    "lonstation xlongitude coordenadalongitud longitudwgs84 longitudewgs84 x xcoord",
    "id": "id stationid siteid locationid idstationitinerance idstationlocal idstation idlocation "
    "chargingstationid standortid idestacion chargedeviceid ref",
    "name": "name stationname sitename locationname title nomstation nom nombre bezeichnung station site "
    "standort chargedevicename nstation nomelocation nome naam navn namn nazwa nomduparc label",
    "ports": "ports dcports numports portcount numberofports evdcfastcount evdcfastnum stalls stallcount "
    "chargers numberofchargers chargepoints plugs points numberofpoints evses ladepunkte anzahlladepunkte "
    "numberofstalls numberofchargepoints numberofchargingpoints chargingpoints numberchargingpoints bays "
    "dcfastcount dcfastports dcchargers numdc dccount numberofplugs numberofconnectors connectorcount "
    "numconnectors aantallaadpunten laadpunten numerodepuntos puntosderecarga puntidiricarica nombredebornes "
    "ladepunkter laddpunkter antal antall aantal anzahl numeroprese",
    "power_kw": "powerkw kw maxkw maxpowerkw dckw ratedpowerkw outputkw chargingpowerkw power maxpower "
    "ratedpower chargingpower leistungkw leistung puissancenominale puissance potencia "
    "powerw maxpowerw watts powerkilowatt rating ratingkw chargerrating powerrating powerratingkw output "
    "poweroutput poweroutputkw ratedoutput ratedoutputkw maxoutput maxoutputkw dcpower dcpowerkw "
    "maxelectricpower ladeleistung ladeleistungkw nennleistung nennleistungkw puissancekw puissmax "
    "potenciakw potenciamaxima potenciamaximakw potenza potenzakw potenzaerogabile vermogen vermogenkw "
    "maxvermogen effekt effektkw moc mockw",
    "site_power_kw": "sitepowerkw sitepower sitekw sitecapkw sitecapacitykw sitelimitkw sitemaxkw "
    "maxsitepowerkw gridconnectionkw gridkw gridcapacitykw gridlimitkw netzanschlusskw",
    "connectors": "connectors connector connectortypes connectortype evconnectortypes plugtype plugtypes "
    "plug stecker steckertyp connectorslist plugs sockets sockettype connections steckertypen steckerart "
    "typeprise typedeprise connecteurs conectores conector tipoconector tipodeconector connettori "
    "standarddelconnettore stekker stekkertype kontakttype evses points chargepoints chargers ports outlets",
    "operator": "operator network evnetwork operatorname networkname cpo brand betreiber nomoperateur "
    "devicecontrollername devicecontroller operateur operador operatore exploitant nomenseigne",
    "current": "current currenttype powertype acdc chargertype charginglevel chargemethod level stromart "
    "typedecourant niveauderecharge tipodecorriente tipologiadialimentazione stroomtype isdc dc dcfast",
    "access": "access accesscode accesstype public ispublic conditionacces accessibility usagetype acces "
    "accesrecharge zugang zuganglichkeit offentlich acceso tipodeacceso accesso acesso toegang "
    "toegankelijkheid tilgjengelighet",
    "status": "status statuscode operationalstatus operational chargedevicestatus evsestatus stationstatus "
    "isoperational betriebsstatus zustand statut etat etatpdc",
    "coordinates": "coordinates coords latlon latlng latlong position wkt geometry geom location "
    "coordonneesxy geopoint2d geopoint gps koordinaten coordenadas coordinate lonlat lnglat",
    "port_id": "portid evseid idpdcitinerance idpdclocal idpdc idevse idunivocoevse evseuid",
    "station_ports": "nbrepdc",
    "hours": "hours openinghours openhours openingtimes accesshours accessdaystime horaires offnungszeiten "
    "horario horarios orari orariodapertura orario openingstijden apningstider",
    "always_open": "alwaysopen is24hours access24hours accessible24hours open24hours isopen24hours open24h",
    "restricted": "restricted restrictedaccess accessrestrictionflag",
    "remarks": "accessrestrictiondetails accesscomments accessnotes restrictions",
    "makes": "makes onlyformakes teslaonly",
    "vehicles": "vehicles vehicletype vehicletypes stationdeuxroues fahrzeugtyp fahrzeugart tipodevehiculo",
}
FIELDS = tuple(COLUMNS)

PLUG_FIELDS = {
    "ccs": "CCS",
    "chademo": "CHAdeMO",
    "nacs": "NACS",
    "gbt": "GB/T",
    "tesla": "Tesla",
    "ac": "AC",
}
"""Fields for a column that says yes, no or how many of one kind of plug. `ccs_kw` is that kind's power."""
PLUG_FIELD = re.compile(
    rf"(({'|'.join(PLUG_FIELDS)})\d*|(?:connector|port)\d+)(?:_(kw|current|status|count))?"
)
"""Any field about one plug of several: also `connector2`, `connector2_kw`, `port1_status` and so on."""
DAY_FIELD = re.compile(r"((?:mon|tues|wednes|thurs|fri|satur|sun)day|daily)_(from|to)")

POWER = starts(
    r"\w*kws?$ kilo_?watt watt power rating output \w*leistung puiss poten[cz] vermogen effekt moc$"
)
STATUS = starts(r"\w*status state$ statut etat$ estado stato$ zustand operational avail")
COUNT = starts("count$ quantity qty num$ number nb$ nbre anzahl aantal antal numero nombre cantidad sim$")
PLUG = starts("conne[ck]t conector connettor plug socket stecker stekker prise outlet anschluss")
PORTS = starts("ports stalls points chargers bays plugs sockets outlets ladepunkt bornes puntos punti posts")
NOT_ABOUT_PLUGS = starts(
    r"id$ uid pric cost tarif fee$ preis prix precio kwh cable attache tethered descr info valid \w*volt amp "
    r"\w*output_current format date url$ updated key$ only$"
)
_CURRENT = starts(r"current \w*current_type power_type \w*method ac_dc level stromart courant corriente")
_KIND = starts(
    r"\w*type?[ns]?$ tipo standard kind$ name$ title connector plug socket stecker prise conector connettor"
)


@lru_cache(maxsize=4096)
def part_of_plug(name: str) -> str | None:
    """What a column or key tells of a plug: kw, current, status, count, '' for its kind, or None."""
    words = spaced(name)
    if NOT_ABOUT_PLUGS.search(words):
        return None
    parts = (("current", _CURRENT), ("kw", POWER), ("status", STATUS), ("count", COUNT), ("", _KIND))
    return next((part for part, pattern in parts if pattern.search(words)), None)


def unread_fields(column: Mapping[str, str | None]) -> list[str]:
    """The fields that a plan depends on, and that no column gives in any way."""
    used = [name for name, source in column.items() if source]
    covered = {
        "power_kw": any(name.endswith("_kw") for name in used),
        "ports": bool({"ports", "port_id", "station_ports"} & set(used)),
        "connectors": "connectors" in used or any(map(PLUG_FIELD.fullmatch, used)),
        "status": "status" in used,
    }
    return [name for name, is_read in covered.items() if not is_read]
