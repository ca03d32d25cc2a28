"""Small files modelled on the layouts that agencies use. The events in them are invented."""
# ruff: noqa: E501

import io
import json
from datetime import datetime

import numpy as np
import openpyxl
import pandas as pd

from analytics.core.times import iso_time

# Every sample in LAYOUTS and BULLETINS holds these two events.
EVENTS = [
    ("2021-01-05T00:38:24.300Z", 38.39, 21.98, 8.0, 1.2),
    ("2021-02-15T14:30:59.100Z", -40.71, -125.3, 100.0, 5.8),
]


def events(reading):
    """Time, latitude, longitude, depth and size of each event, with None for what is unknown."""
    catalog = getattr(reading, "catalog", reading)
    numbers = np.column_stack([catalog.latitude, catalog.longitude, catalog.depth_km, catalog.magnitude])
    return [
        (iso_time(time), *(None if np.isnan(value) else round(value, 6) for value in row))
        for time, row in zip(catalog.time_us, numbers.tolist(), strict=True)
    ]


def note(reading, *words):
    """The note that has all these words."""
    found = [note for note in reading.catalog.notes if all(word in note for word in words)]
    assert found, reading.catalog.notes
    return found[0]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


PLAIN = """time,latitude,longitude,depth,mag
2021-01-05T00:38:24.3Z,38.39,21.98,8,1.2
2021-02-15T14:30:59.1Z,-40.71,-125.3,100,5.8
"""

LAYOUTS = {
    "plain": PLAIN,
    "ISC web page": """<!DOCTYPE html><html><body><p>Search: latitude -50 to 50, longitude -180 to 180</p><pre>
DATA_TYPE EVENT_CATALOGUE
Reviewed ISC Bulletin
--EVENT--|--------------------ORIGIN (PRIME HYPOCENTRE)-------------------|------MAGNITUDES-----...
  EVENTID,TYPE,AUTHOR   ,DATE      ,TIME       ,LAT     ,LON      ,DEPTH,DEPFIX,AUTHOR   ,TYPE  ,MAG
<a href="x">600000001</a>,ke,ATH      ,2021-01-05,00:38:24.30, 38.3900,  21.9800,  8.0,      ,ATH      ,ML    , 1.2
600000002,se,ISC      ,2021-02-15,14:30:59.10,-40.7100,-125.3000,100.0,TRUE  ,ISC      ,mb    , 5.8,NEIC,MS, 5.1

STOP
</pre></body></html>""",
    "EMSC": """Date;Time UTC;Latitude;Longitude;Depth;Depth Type;Magnitude Type;Magnitude;Region name;Last Update;Eqid;
2021-02-15;14:30:59.1;-40.71;-125.30;100;f;mb;5.8;SOUTH PACIFIC OCEAN;2021-03-01 10:00;2;
2021-01-05;00:38:24.3;38.39;21.98;8; ;ML;1.2;GREECE;2021-03-01 10:00;1;
""",
    "GeoNet": """publicid,eventtype,origintime,modificationtime,longitude, latitude, magnitude, depth,magnitudetype,depthtype,magnitudeuncertainty
2021p1,earthquake,2021-01-05T00:38:24.300Z,2021-03-01T00:00:00.000Z,21.98,38.39,1.2,8,MLv,,0.1
2021p2,,2021-02-15T14:30:59.100Z,2021-03-01T00:00:00.000Z,-125.3,-40.71,5.8,100,M,operator assigned,0.2
""",
    "IGN": """      Evento;       Fecha;        Hora;     Latitud;    Longitud;  Prof. (Km);  Inten.;  Mag.; Tipo Mag.;  Localización
 es2021aaaaa;  05/01/2021;  00:38:24.3;     38.3900;     21.9800;         8.0;        ;   1.2;         4;  GRECIA
 es2021bbbbb;  15/02/2021;  14:30:59.1;    -40.7100;   -125.3000;       100.0;     III;   5.8;         6;  PACÍFICO
""".encode("cp1252"),
    "SSN": """"Catalogo de sismos"
"Sismicidad del 2021-01-01 al 2021-03-01, magnitud 1.0 a 9.9, profundidad 0 a 700"
"Total: 2 eventos"
"Fecha","Hora","Magnitud","Latitud","Longitud","Profundidad","Referencia de localizacion","Fecha UTC","Hora UTC","Estatus"
2021-01-04,18:38:24.3,1.2,38.39,21.98,8,12 km al SUR de PATRAS, GR,2021-01-05,00:38:24.3,revisado
2021-02-15,08:30:59.1,5.8,-40.71,-125.3,100,"900 km al OESTE de ANCUD, CL",2021-02-15,14:30:59.1,revisado
"Fecha y hora local en tiempo del centro de Mexico."
""",
    "CSN": """Fecha Local\tFecha UTC\tLatitud\tLongitud\tProfundidad\tMagnitud\tReferencia Geográfica
2021/01/04 21:38:24.3\t2021/01/05 00:38:24.3\t38.39\t21.98\t8 km\t1.2 Ml\t3 km al N de Patras
2021/02/15 11:30:59.1\t2021/02/15 14:30:59.1\t-40.71\t-125.3\t100 km\t5.8 Mww\t900 km al O de Ancud
""",
    "BGS": """yyyy-mm-dd, hh:mm:ss.ss, lat, lon, depth, ML, Nsta, RMS, intensity, induced, locality, county
2021-01-05, 00:38:24.3, 38.390, 21.980, 8.0, 1.2, 5, 0.2, , , PATRAS, ACHAEA
2021-02-15, 14:30:59.1, -40.710, -125.300, 100.0, 5.8, 9, 0.3, 3, , PACIFIC,
""",
    "NOA": """      DATE         TIME     LAT.    LONG.  DEPTH    MAGNITUDE
                   (GMT)    (N)     (E)    (km)       (Local)
 2021 JAN  5   00 38 24.3  38.39    21.98    8         1.2
 2021 FEB 15   14 30 59.1 -40.71  -125.30  100         5.8
""",
    "KOERI list": """RECENT EARTHQUAKES
                                                        Büyüklük
Tarih      Saat        Enlem(N)  Boylam(E) Derinlik(km)  MD   ML   Mw    Yer                    Çözüm Niteliği
---------- --------    --------  -------   ----------    ------------    --------------         --------------
2021.02.15 14:30:59.1 -40.7100 -125.3000      100.0      -.-  5.8  5.7   GUNEY PASIFIK          REVIZE01 (2021.02.15 15:00:00)
2021.01.05 00:38:24.3  38.3900   21.9800        8.0      -.-  1.2  -.-   YUNANISTAN             İlksel
""".encode("cp1254"),
    "GS RAS": """N;Время [GMT];Шир. гр.;Долг. гр.;Глуб. км;Станции;Ms;mb;Регион
1;2021-01-05 00:38:24,3;38,39;21,98;8;12;;1,2;Греция
2;2021-02-15 14:30:59,1;-40,71;-125,3;100;40;5,5;5,8;Тихий океан
""".encode("cp1251"),
    "Russian yearbook": """№\tГод\tМес\tДень\tЧас\tМин\tСек\tδt0, с\tφ, °N\tλ, °E\th, км\tδh\tМ\tРайон
1\t2021\t1\t5\t0\t38\t24.3\t0.2\t38.39\t21.98\t8\t2\t1.2\tГреция
2\t2021\t2\t15\t14\t30\t59.1\t0.4\t-40.71\t-125.3\t100\t5\t5.8\tТихий океан
""",
    "INGV": """Tempo Origine (UTC);Latitudine;Longitudine;Profondità;Magnitudo;Fonte
2021-01-05 00:38:24.300;38.39;21.98;8;1.2 ML;BULLETIN
2021-02-15 14:30:59.100;-40.71;-125.3;100;5.8 Mw;SURVEY
""",
    "CPTI": """N,Sect,Year,Mo,Da,Ho,Mi,Se,EpicentralArea,LatDef,LonDef,DepDef,IoDef,MwDef,ErMwDef
1,MA,2021,1,5,0,38,24.3,Grecia,38.39,21.98,8,5-6,1.2,0.4
2,MA,2021,2,15,14,30,59.1,Pacifico,-40.71,-125.3,100,7,5.8,0.1
""",
    "French": """Date;Heure (TU);Latitude (°);Longitude (°);Profondeur (km);Magnitude;Type d'événement
5 janvier 2021;00h38m24,3s;38,39;21,98;8;1,2;séisme
15 févr. 2021;14h30m59,1s;-40,71;-125,3;100;5,8;séisme
""".encode("cp1252"),
    "German": """sep=;
Datum;Uhrzeit (MEZ);Geogr. Breite;Geogr. Länge;Tiefe [km];Stärke;Ort
05.01.2021;01:38:24,3;38,39 N;21,98 E;8;1,2;Griechenland
15.02.2021;15:30:59,1;40,71 S;125,3 W;100;5,8;Südpazifik
""".encode("cp1252"),
    "Geoscience Australia": """azimuthal_gap,depth,depth_uncertainty,description,epicentral_time,event_creation_time,event_id,latitude,longitude,mb,mla,origin_time,preferred_magnitude,preferred_magnitude_type
80,8,1,Greece,2021-01-05T00:38:24.3,2021-03-01T00:00:00,ga1,38.39,21.98,,1.3,2021-01-05T00:38:24.3,1.2,ML
60,100,2,Pacific,2021-02-15T14:30:59.1,2021-03-01T00:00:00,ga2,-40.71,-125.3,5.5,,2021-02-15T14:30:59.1,5.8,Mw
""",
    "NRCan": """Date       Time(UT)     Lat     Long   Depth   Mag     Region and Comment
----       --------     ---     ----   -----   ---     ------------------
2021/01/05 00:38:24.3  38.39   21.98    8.0g  1.2ML   3 km N of Patras
2021/02/15 14:30:59.1 -40.71 -125.30  100.0*  5.8Mw   Southern Pacific Ocean
""",
    "IRIS browser": """Year,Month,Day,Time,Lat,Lon,Depth,Mag,Region,Timestamp
2021,1,5,00:38:24.3,38.39,21.98,8,1.2,Greece,1609807104
2021,2,15,14:30:59.1,-40.71,-125.3,100,5.8,Pacific,1613399459
""",
    "JMA search": """地震の発生日,地震の発生時刻 (JST),震央地名,緯度,経度,深さ,Ｍ,最大震度
2021/01/05,09:38:24.3,ギリシャ,38°23.4′N,21°58.8′E,8 km,1.2,震度１
2021/02/15,23:30:59.1,南太平洋,40°42.6′S,125°18.0′W,100 km,5.8,震度２
""".encode("cp932"),
    "IGP": """ID,FECHA_UTC,HORA_UTC,LATITUD,LONGITUD,PROFUNDIDAD,MAGNITUD,FECHA_CORTE
0,20210105,3824.3,38.39,21.98,8,1.2,20211231
1,20210215,143059.1,-40.71,-125.3,100,5.8,20211231
""",
    "PHIVOLCS": """Date - Time (UTC+8),Latitude (ºN),Longitude (ºE),Depth (km),Mag,Location
05 January 2021 - 08:38:24.3 AM,38.39,21.98,008,1.2,Greece
15 February 2021 - 10:30:59.1 PM,-40.71,-125.30,100,5.8,Pacific
""",
    "letters for parts": """Y M D h m s lat lon H M
2021 1 5 0 38 24.3 38.39 21.98 8 1.2
2021 2 15 14 30 59.1 -40.71 -125.3 100 5.8
""",
    "hypoDD names": """# ID LAT LON DEPTH X Y Z YR MO DY HR MI SC MAG
1 38.39 21.98 8 10.5 2.5 -900.1 2021 1 5 0 38 24.3 1.2
2 -40.71 -125.3 100 11.5 3.5 800.2 2021 2 15 14 30 59.1 5.8
""",
    "day of the year": """year,jday,hour,min,sec,msec,evla,evlo,evdp,mag
2021,5,0,38,24,300,38.39,21.98,8,1.2
2021,46,14,30,59,100,-40.71,-125.3,100,5.8
""",
    "degrees and minutes": """date,time,lat_deg,lat_min,NS,lon_deg,lon_min,EW,depth,mag
2021-01-05,00:38:24.3,38,23.4,N,21,58.8,E,8,1.2
2021-02-15,14:30:59.1,40,42.6,S,125,18,W,100,5.8
""",
    "R": """"time" "lat" "long" "depth" "mag"
"1" "2021-01-05 00:38:24.3" 38.39 21.98 8 1.2
"2" "2021-02-15 14:30:59.1" -40.71 -125.3 100 5.8
""",
    "pandas index": """,lat,lon,depth_m,Mw
2021-01-05 00:38:24.300000+00:00,38.39,21.98,8000,1.2
2021-02-15 14:30:59.100000+00:00,-40.71,-125.3,100000,5.8
""",
    "units row": """Origin time,,Latitude,Longitude,Depth,Magnitude
Date,Time,deg,deg,m,ML
2021-01-05,00:38:24.3,38.39,21.98,"8,000",1.2
2021-02-15,14:30:59.1,-40.71,-125.3,"100,000",5.8
""",
    "one name over date and time": """Origin time            Lat      Lon  Depth (km)  Mag  Region name
2021-01-05 00:38:24.3 38.39 21.98 8 1.2 Gulf of Corinth
2021-02-15 14:30:59.1 -40.71 -125.3 100 5.8 Pacific
""",
    "blank aligned cells": """Date       Time          Lat      Lon  Depth   Ms   mb  Nsta
2021-01-05 00:38:24.3  38.39    21.98    8.0       1.2    12
2021-02-15 14:30:59.1 -40.71  -125.30  100.0  6.1  5.8
""",
    "padded by tabs": PLAIN.replace(",", "\t").replace("time\t", "time\t\t\t"),
    "CENC": PLAIN.replace(
        "time,latitude,longitude,depth,mag", "发震时刻,纬度(°),经度(°),深度(千米),震级(M)"
    ).encode("gbk"),
    "Markdown": """| Time | Lat | Lon | Depth | Mag |
|---|---|---|---|---|
| 2021-01-05 00:38:24.3 | 38.39 | 21.98 | 8 | 1.2 |
| 2021-02-15 14:30:59.1 | -40.71 | -125.3 | 100 | 5.8 |
""",
    "lines saved as cells": "".join(f'"{line}"\n' for line in PLAIN.splitlines()),
    "no header": PLAIN.split("\n", 1)[1],
    "no header, parts": "2021 1 5 0 38 24.3 21.98 38.39 1.2 8\n2021 2 15 14 30 59.1 -125.3 -40.71 5.8 100\n",
    "ZMAP": "21.98 38.39 2021.011 1 5 1.2 8 0 38 24.3\n-125.3 -40.71 2021.125 2 15 5.8 100 14 30 59.1\n",
    "ZMAP from MATLAB": "".join(
        "".join(f"{value:16.7e}" for value in row) + "\n"
        for row in [
            (21.98, 38.39, 2021, 1, 5, 1.2, 8, 0, 38, 24.3),
            (-125.3, -40.71, 2021, 2, 15, 5.8, 100, 14, 30, 59.1),
        ]
    ),
    "FDSN text": """#EventID | Time | Latitude | Longitude | Depth/km | Author | Catalog | Contributor | ContributorID | MagType | Magnitude | MagAuthor | EventLocationName
1|2021-01-05T00:38:24.3|38.39|21.98|8|a,b|||x|ML|1.2||GREECE; WEST, "COAST
2|2021-02-15T14:30:59.1|-40.71|-125.3|100||||y|mb|5.8||PACIFIC
""",
    "SCEDC": """# A listing for 2021
#YYY/MM/DD HH:mm:SS.ss ET GT MAG  M    LAT     LON     DEPTH Q  EVID     NPH NGRM
2021/01/05 00:38:24.30 qb  l 1.20 l    38.390   21.980   8.0 B  3000001   14    0
2021/02/15 14:30:59.10 eq  l 5.80 w   -40.710 -125.300 100.0 C  3000002   12    0

### Number of rows returned:2
""",
}


def _quakeml_event(number, time, latitude, longitude, depth, magnitude):
    return f"""<event publicID="smi:x/event/{number}">
<description><text>Place {number}</text><type>region name</type></description>
<pick publicID="smi:x/pick"><time><value>1999-01-01T00:00:00Z</value></time></pick>
<origin publicID="smi:x/old"><time><value>2000-01-01T00:00:00Z</value></time></origin>
<origin publicID="smi:x/new"><time><value>{time}</value></time><type>hypocenter</type>
<latitude><value>{latitude}</value><uncertainty>9</uncertainty></latitude>
<longitude><value>{longitude}</value></longitude><depth><value>{depth * 1000}</value></depth></origin>
<stationMagnitude><mag><value>9</value></mag></stationMagnitude>
<magnitude publicID="smi:x/mb"><mag><value>4.{number}</value></mag><type>mb</type></magnitude>
<magnitude publicID="smi:x/ml"><mag><value>{magnitude}</value></mag><type>ML</type></magnitude>
<preferredOriginID>smi:x/new</preferredOriginID><preferredMagnitudeID>smi:x/ml</preferredMagnitudeID>
<type>earthquake</type></event>"""


def _parquet():
    frame = pd.DataFrame(EVENTS, columns=["Origin Time", "lat", "lon", "depth", "ML"])
    frame["Origin Time"] = pd.to_datetime(frame["Origin Time"]).dt.tz_convert("Asia/Tokyo")
    return (
        frame.astype({"ML": "float32"}).assign(picks=[[1], [2]], net=pd.Categorical(["a", "b"])).to_parquet()
    )


def _features(properties, sign):
    return json.dumps(
        {
            "type": "FeatureCollection",
            "features": [
                {
                    "type": "Feature",
                    "properties": properties(*event),
                    "geometry": {"type": "Point", "coordinates": [event[2], event[1], sign * event[3]]},
                    "id": f"id{number}",
                }
                for number, event in enumerate(EVENTS)
            ],
        },
        indent=1,
    )


QUAKEML = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<q:quakeml xmlns="http://quakeml.org/xmlns/bed/1.2" '
    'xmlns:q="http://quakeml.org/xmlns/quakeml/1.2"><eventParameters publicID="smi:x">'
    + "".join(_quakeml_event(number, *event) for number, event in enumerate(EVENTS))
    + "</eventParameters></q:quakeml>"
)

NDK = """PDEW 2021/01/05 00:38:24.3  38.39   21.98   8.0 5.4 0.0 GREECE
C202101050038A   B: 10   20  40 S: 30   40  50 M:  0    0   0 CMT: 1 TRIHD:  1.0
CENTROID:      2.0 0.2  38.40 0.01   22.00 0.02  12.0  1.0 FREE S-20210301000000
25  1.000 0.010  0.000 0.010 -1.000 0.010  0.000 0.010  0.000 0.010  0.000 0.010
V10   1.000 90   0   0.000  0   0  -1.000  0  90   1.000   0 45   90 180 45   90
"""

BULLETINS = {
    "QuakeML": QUAKEML,
    "USGS GeoJSON": _features(
        lambda time, lat, lon, depth, mag: {
            "mag": mag,
            "time": round(datetime.fromisoformat(time).timestamp() * 1000),
            "updated": 1700000000000,
            "type": "earthquake",
        },
        1,
    ),
    "EMSC GeoJSON": _features(
        lambda time, lat, lon, depth, mag: {
            "lastupdate": "2022-01-01T10:00:00Z",
            "time": time,
            "depth": depth,
            "mag": mag,
            "evtype": "ke",
        },
        -1,
    ),
    "JSON list": json.dumps(
        [
            dict(zip(["date", "latitude", "longitude", "depth", "magnitude"], row, strict=True))
            for row in EVENTS
        ]
    ),
    "JMA": (
        "J2021010509382430 008 382340 024  215880 020  80014312V   511   4142GREECE                   12A\n"
        "U2021021523305910    -404260    -1251800    100     58B         9   SOUTH PACIFIC\n"
    ),
    "Nordic": (
        " 2021  1 5 0038 24.3 L  38.390  21.980  8.0  TES  8 0.2 1.2LTES 1.5CTES        1\n"
        " 2021  1 5 0038 25.0 L  38.000  21.000  9.0  OTH  8 0.2 1.9LOTH                1\n"
        " STAT SP IPHASW D HRMM SECON CODA AMPLIT PERI AZIMU VELO AIN AR TRES W  DIS CAZ7\n"
        " ABC  SZ IP        038 26.10\n"
        "\n"
        " 2021  215 1430 59.0 D -40.700-125.000 99.0  TES  8 0.2 5.8bTES                1\n"
        " 2021  215 1430 59.100 -40.71000 -125.30000  100.000  0.200                    H\n"
    ),
    "ISF": """DATA_TYPE BULLETIN IMS1.0:short
Event  1 Greece
   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap  mdist  Mdist Qual   Author      OrigID
2021/01/05 00:38:24.30               38.3900   21.9800                   8.0f                                      ke ATH             11
 (#PRIME)
2021/01/05 00:38:20.00               38.0000   21.0000                  33.0                                       uk IDC             12

Magnitude  Err Nsta Author      OrigID
mb     3.0          IDC             12
ML     1.2 0.1    4 ATH             11

Event  2 Pacific
   Date       Time        Err   RMS Latitude Longitude  Smaj  Smin  Az Depth   Err Ndef Nsta Gap  mdist  Mdist Qual   Author      OrigID
2021/02/15 14:30:59.10              -40.7100 -125.3000                 100.0                                       se ISC             21

Magnitude  Err Nsta Author      OrigID
mb     5.8          ISC             21
STOP
""",
    "Excel": workbook(
        About=[["Compiled in 2021"]],
        Events=[
            ["Catalog of 2021"],
            [],
            [None, "Date", "Time", "Latitude", "Longitude", "Depth\n(km)", "ML"],
            *(
                [None, (moment := datetime.fromisoformat(time[:-1])).date(), moment.time(), *numbers]
                for time, *numbers in EVENTS
            ),
        ],
    ),
    "Parquet": _parquet(),
}
