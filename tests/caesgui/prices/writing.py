"""Writes a known, synthetic series as each publisher would."""

from dataclasses import dataclass, field

import pandas as pd

HOUR = pd.Timedelta(hours=1)


@dataclass
class Writer:
    write: object  # (starts on the market's clock, values) to text, or to {file name: text}
    zone: str
    step: int = 60
    kind: str = "energy"
    location: str = "A"
    options: dict = field(default_factory=dict)


WRITERS = {}


def writer(zone, **about):
    def register(write):
        WRITERS[write.__name__] = Writer(write, zone, **about)
        return write

    return register


def table(header, starts, values, line, footer=""):
    return "\n".join([header, *(line(start, value) for start, value in zip(starts, values, strict=True)), footer])


def again(start):
    return bool(start.fold) or (start - HOUR).hour == start.hour


def us(time):
    return f"{time:%m/%d/%Y %H:%M}"


EAST, CENTRAL, WEST, BERLIN = "America/New_York", "America/Chicago", "America/Los_Angeles", "Europe/Berlin"


@writer(EAST)
def nyiso_day_ahead(starts, values):
    return table(
        "Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)",
        starts,
        values,
        lambda t, v: f"{us(t)},A,1,{v},9\n{us(t)},B,2,7,9",
    )


@writer(EAST, step=5)
def nyiso_real_time(starts, values):
    def line(start, value):
        end, extra = start + pd.Timedelta(minutes=5), start + pd.Timedelta(minutes=1)
        if start.minute == 20:  # one minute 4 higher and four minutes 1 lower
            return f'"{us(extra)}:00","A",1,{value + 4}\n"{us(end)}:00","A",1,{value - 1}'
        return f'"{us(end)}:00","A",1,{value}'

    return table('"Time Stamp","Name","PTID","LBMP ($/MWHr)"', starts, values, line)


@writer(EAST, kind="regulation")
def nyiso_reserves(starts, values):
    header = "Time Stamp,Time Zone,Name,PTID,10 Min Spinning Reserve ($/MWHr),NYCA Regulation Movement ($/MW),NYCA Regulation Capacity ($/MWHr)"
    return table(header, starts, values, lambda t, v: f"{us(t)},{t:%Z},A,1,3,0.1,{v}")


@writer(EAST, kind="nonspin", location="West")
def nyiso_east_and_west(starts, values):
    names = [
        "10 Min Spinning Reserve ($/MWHr",
        "10 Min Non-Synchronous Reserve",
        "30 Min Operating Reserve ($/MWH",
        "Regulation ($/MWHr)",
    ]
    header = ",".join(["Time Stamp", *(f"{side} {name}" for side in ("East", "West") for name in names)])
    return table(header, starts, values, lambda t, v: f"{us(t)},1,2,3,4,5,{v},7,8")


def pjm_times(start):
    return ",".join(f"{t.month}/{t.day}/{t.year} {t:%I:%M:%S %p}" for t in (start.tz_convert("UTC"), start))


@writer(EAST)
def pjm_energy(starts, values):
    header = "datetime_beginning_utc,datetime_beginning_ept,pnode_id,pnode_name,system_energy_price_da,total_lmp_da,row_is_current"
    return table(header, starts, values, lambda t, v: f"{pjm_times(t)},1,A,5,99,False\n{pjm_times(t)},1,A,5,{v},True")


@writer(EAST, kind="regulation", location="RTO")
def pjm_ancillary(starts, values):
    rows = (
        ("Capability", "Price", lambda v: v - 2),
        ("Performance", "Price", lambda v: 2),
        ("Capability", "MW", lambda v: 800),
    )
    header = "datetime_beginning_utc,datetime_beginning_ept,ancillary_service,unit,value"
    return table(
        header,
        starts,
        values,
        lambda t, v: "\n".join(f"{pjm_times(t)},RTO Regulation {a},{b},{c(v)}" for a, b, c in rows),
    )


@writer(WEST, kind="nonspin")
def caiso_reserves(starts, values):
    def line(start, value):
        span = ",".join(f"{t.tz_convert('UTC'):%Y-%m-%dT%H:%M:%S}-00:00" for t in (start, start + HOUR))
        return f"{span},NR,A,DAM,{value}\n{span},RMU,A,DAM,1"

    return table(
        "INTERVALSTARTTIME_GMT,INTERVALENDTIME_GMT,ANC_TYPE,ANC_REGION,MARKET_RUN_ID,MW",
        starts[::-1],
        values[::-1],
        line,
    )


@writer("Etc/GMT+5")
def miso(starts, values):
    top = "Day Ahead Market ExPost LMPs\n{:%m/%d/%Y}\n\nNode,Type,Value," + ",".join(
        f"HE {hour}" for hour in range(1, 25)
    )
    return {
        f"{at}.csv": f"{top.format(starts[at])}\nA,Hub,LMP,{','.join(map(str, values[at : at + 24]))}\nA,Hub,MCC{',1' * 24}\n"
        for at in range(0, len(starts), 24)
    }


@writer(CENTRAL)
def ercot_day_ahead(starts, values):
    header = "DeliveryDate,HourEnding,SettlementPoint,SettlementPointPrice,DSTFlag"
    return table(header, starts, values, lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02d}:00,A, {v},{'NY'[again(t)]}")


@writer(CENTRAL, step=15)
def ercot_real_time(starts, values):
    def line(t, v):
        return "\n".join(
            f"{t:%m/%d/%Y},{t.hour + 1},{t.minute // 15 + 1},A,{kind},{price},{'NY'[again(t)]}"
            for kind, price in (("LZEW", 1), ("LZ", v))
        )

    return table(
        "DeliveryDate,DeliveryHour,DeliveryInterval,SettlementPointName,SettlementPointType,SettlementPointPrice,DSTFlag",
        starts,
        values,
        line,
    )


@writer(CENTRAL, kind="reg_up", location="")
def ercot_reserves(starts, values):
    header = "Delivery Date,Hour Ending,Repeated Hour Flag,REGDN,REGUP ,RRS,NSPIN,ECRS"
    return table(header, starts, values, lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1:02d}:00,{'NY'[again(t)]},1,{v},2,3,")


@writer(EAST)
def isone_report(starts, values):
    header = '"C","Day-Ahead"\n"H","Date","Hour Ending","Location Name","Locational Marginal Price"\n"H","Date","HE","String","Number"'
    return table(
        header,
        starts,
        values,
        lambda t, v: f'"D","{t:%m/%d/%Y}","{t.hour + 1:02d}{"X" * again(t)}","A",{v}',
        '"T","9 lines"',
    )


@writer(EAST, location="")
def isone_workbook(starts, values):
    def line(t, v):
        return f"{t:%Y-%m-%d},{max((t + HOUR).hour or 24, t.hour + 1):02d}{'X' * again(t)},9,{v},1"

    return table("Date,Hr_End,DA_Demand,DA_LMP,DA_EC", starts, values, line)


@writer(CENTRAL)
def spp(starts, values):
    header = "INTERVAL,GMTINTERVALEND,BAA,SETTLEMENT_LOCATION,PNODE,LMP"
    return table(header, starts, values, lambda t, v: f"{us(t + HOUR)},{us((t + HOUR).tz_convert('UTC'))},SPP,A,P,{v}")


@writer(BERLIN, step=15, location="BZN|A")
def entsoe_old(starts, values):
    header = '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|A"'
    return table(header, starts, values, lambda t, v: f'"{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H:%M}","{v}","EUR"')


@writer(BERLIN, location="BZN|A")
def entsoe_new(starts, values):
    header = '"MTU (CET/CEST)","Area","Sequence","Day-ahead Price (EUR/MWh)"'
    return table(
        header,
        starts,
        values,
        lambda t, v: f'"{t:%d/%m/%Y %X (%Z)} - {t + HOUR:%d/%m/%Y %X}","BZN|A","Without Sequence","{v}"',
    )


@writer(BERLIN, location="Deutschland/Luxemburg")
def smard(starts, values):
    header = "Datum;Anfang;Ende;Deutschland/Luxemburg [€/MWh] Originalauflösungen"
    return table(header, starts, values, lambda t, v: f"{t:%d.%m.%Y;%H:%M};00:00;{str(v).replace('.', ',')}")


@writer(BERLIN, location="")
def energy_charts(starts, values):
    def line(t, v):
        return f"{t:%Y-%m-%dT%H:%M}{'+03:00' if t.day == 29 and t.hour == 5 else t.isoformat()[19:]},5,{v}"

    return table("Date (GMT+1),Nuclear,Day Ahead Auction\n,Power (MW),Price (EUR/MWh)", starts, values, line)


@writer(BERLIN, location="DK1")
def nord_pool(starts, values):
    top = "<html><table><tr><td>Elspot Prices in DKK/MWh</td></tr><tr><td></td><td>Hours</td><td>SYS</td><td>DK1</td></tr>"
    row = "<tr><td>{:%d-%m-%Y}</td><td>{:02d}&nbsp;-&nbsp;{:02d}</td><td>1,5</td><td>{}</td></tr>"
    return table(top, starts, values, lambda t, v: row.format(t, t.hour, (t.hour + 1) % 24, str(v).replace(".", ",")))


@writer("Etc/GMT-10", step=30)
def aemo(starts, values):
    return table(
        "REGION,SETTLEMENTDATE,TOTALDEMAND,RRP", starts, values, lambda t, v: f'A,"{t + HOUR / 2:%Y/%m/%d %X}",9,{v}'
    )


@writer(CENTRAL)
def gridstatus(starts, values):
    return table("Interval Start,Location,LMP,Energy,Congestion", starts, values, lambda t, v: f"{t},A,{v},1,2")


@writer("Etc/GMT+8", location="", options={"timezone": "-08:00"})
def dervet(starts, values):
    return table("Datetime (he),DA Price ($/kWh)", starts, values, lambda t, v: f"{us(t + HOUR)},{v / 1000}")


def custom(name, header, line, step=60, **options):
    write = lambda starts, values: table(header, starts, values, line)  # noqa: E731
    WRITERS[name] = Writer(write, CENTRAL, step, location="", options={"timezone": CENTRAL, **options})


def counted(start):
    return round((start - start.normalize()) / HOUR) + 1


custom("own_stamps", "Exported prices\n\nWhen,Notes,Price ($/MWh)", lambda t, v: f"{t:%d %b %Y %I:%M %p},ok,{v}")
custom(
    "own_utc",
    "Time (UTC);Preis ct/kWh",
    lambda t, v: f"{t.tz_convert('UTC'):%d.%m.%Y %H:%M};{v / 10:.4f}".replace(
        f"{v / 10:.4f}", f"{v / 10:.4f}".replace(".", ",")
    ),
)
custom("own_ends_as_shown", "Interval ending,LMP", lambda t, v: f"{us(t + HOUR / 4)},{v}", step=15)
custom("own_ends_by_start", "Hour ending,LMP", lambda t, v: f"{us(t.tz_localize(None) + HOUR)},{v}")
custom("own_hours_from_0", "Date,Hour,Price", lambda t, v: f"{t:%Y-%m-%d},{t.hour},{v}")
custom("own_hours_from_1", "Date,Hour,Price", lambda t, v: f"{t:%Y-%m-%d},{t.hour + 1},{v}")
custom("own_hours_counted", "Year,Month,Day,Hour,Price", lambda t, v: f"{t.year},{t.month},{t.day},{counted(t)},{v}")
custom("own_hour_25_in_place", "Date,HE,Price", lambda t, v: f"{t:%Y%m%d},{25 if again(t) else t.hour + 1},{v}")
custom("own_named_columns", "t,x,y", lambda t, v: f"{t:%Y/%m/%d %H:%M},1,{v}", columns=["y=energy"])


@writer(CENTRAL, location="", options={"timezone": CENTRAL})
def own_grid_of_days(starts, values):
    days = pd.Series(values, starts).groupby(starts.date)
    return "\n".join(
        [",".join(["Day", *map(str, range(1, 26))]), *(",".join([str(day), *map(str, own)]) for day, own in days)]
    )


def period(start, minutes):
    """Counted from 1, in elapsed time."""
    return (start - start.normalize()) // pd.Timedelta(minutes=minutes) + 1


def by_day(starts, values):
    days = {}
    for start, value in zip(starts, values, strict=True):
        days.setdefault(start.date(), []).append((start, value))
    return days


@writer("Europe/London", step=30, location="")
def elexon(starts, values):
    header = (
        "Settlement Date,Settlement Period,System Sell Price(£/MWh),System Buy Price(£/MWh),Net Imbalance Volume(MWh)"
    )
    return table(header, starts, values, lambda t, v: f"{t:%d/%m/%Y},{period(t, 30)},{v},{v},-200")


@writer("Asia/Tokyo", step=30, location="Tokyo")
def jepx(starts, values):
    header = "受渡日,時刻コード,約定総量(kWh),システムプライス(円/kWh),エリアプライス東京(円/kWh)"
    text = table(header, starts, values, lambda t, v: f"{t:%Y/%m/%d},{period(t, 30)},900,9,{v / 1000:.5f}")
    return {"spot.csv": text.encode("cp932")}


@writer("America/Edmonton", location="")
def aeso(starts, values):
    def line(start, value):
        hour = (start + HOUR).hour if start.hour == 1 and (start + HOUR).hour == 3 else start.hour + 1
        return f'"{start:%m/%d/%Y} {hour:02d}{"*" * again(start)}","{value}","37","9500"'

    return table('Pool Price\n\n""\n\nDate (HE),Price ($),30Ravg ($),AIL Demand (MW)', starts, values, line)


@writer("Etc/GMT+5", kind="reserve_30min", location="")
def ieso(starts, values):
    header = "\\\\Yearly report,,,,\nDate,Hour,HOEP,Hour 1 Predispatch,OR 30 Min"
    return table(header, starts, values, lambda t, v: f"{t:%Y-%m-%d},{t.hour + 1},20,21,{v}")


@writer("Etc/GMT+5", step=5)
def ieso_real_time(starts, values):
    return {
        f"{day}.csv": f"CREATED AT 2020/01/01 08:00:00 FOR {day:%Y/%m/%d}\nDelivery Hour,Interval,Pricing Location,LMP\n"
        + "".join(f"{t.hour + 1},{t.minute // 5 + 1},A,{v}\n" for t, v in own)
        for day, own in by_day(starts, values).items()
    }


@writer("Australia/Brisbane", step=5, kind="raise_reg")
def nemweb(starts, values):
    def lines(start, value):
        end = f"{start + pd.Timedelta(minutes=5):%Y/%m/%d %H:%M:%S}"
        return f'D,DISPATCH,PRICE,4,"{end}",A,1,999,999,999\nD,DISPATCH,PRICE,4,"{end}",A,0,50,999,{value}'

    header = "C,NEMP.WORLD,DISPATCHIS\nI,DISPATCH,CASE_SOLUTION,2,SETTLEMENTDATE\nD,DISPATCH,CASE_SOLUTION,2,x\n"
    header += "I,DISPATCH,PRICE,4,SETTLEMENTDATE,REGIONID,INTERVENTION,RRP,RAISEREGROP,RAISEREGRRP"
    return table(header, starts, values, lines, 'C,"END OF REPORT",9')


@writer("Europe/Madrid", step=15, location="Spain")
def omie(starts, values):
    return table("MARGINALPDBC;", starts, values, lambda t, v: f"{t:%Y;%m;%d};{period(t, 15)};7;{v};", "*")


@writer("Europe/Madrid", location="Portugal")
def omie_report_in_cents(starts, values):
    def report(day, own):
        rows = (
            f"OMIE - Mercado de electricidad;Fecha Emisión :01/01/2020 - 13:00;;{day:%d/%m/%Y};Precio del mercado diario;",
            "".join(f";{at + 1}" for at in range(len(own))) + ";",
            "Precio marginal en el sistema español (Cent/kWh)" + ";  3,50" * len(own) + ";",
            "Precio marginal en el sistema portugués (Cent/kWh)"
            + "".join(f"; {v / 10:.4f}" for _, v in own).replace(".", ","),
            "Energía total (MWh)" + ";900,5" * len(own),
        )
        return "\n".join(rows).encode("latin-1")

    return {f"{day}.csv": report(day, own) for day, own in by_day(starts, values).items()}


@writer("Europe/Dublin", step=30, location="NI-DA", options={"currency": "GBP"})
def semopx(starts, values):
    times = ";".join(f"{start.tz_convert('UTC'):%Y-%m-%dT%H:%M:%SZ}" for start in starts)
    prices, others = ";".join(map(str, values)).replace(".", ","), ";".join(["9,5"] * len(values))
    sections = f"Index prices;30;EUR\n{times}\n{others}\nIndex prices;30;GBP\n{times}\n{prices}"
    return f"Auction;SEM-DA\nMarket;NI-DA\n{sections}\nIndex volumes;30\n{times}\n{others}\n"


@writer("Europe/Rome", location="NORD")
def gme(starts, values):
    def line(start, value):
        price = str(value).replace(".", ",")
        return f"<Prezzi><Data>{start:%Y%m%d}</Data><Ora>{period(start, 60)}</Ora><PUN>9,5</PUN><NORD>{price}</NORD></Prezzi>"

    return table('<?xml version="1.0"?>\n<NewDataSet>', starts, values, line, "</NewDataSet>")


@writer("Europe/Copenhagen", options={"currency": "DKK"})
def energinet(starts, values):
    def line(start, value):
        return f"{start.tz_convert('UTC'):%Y-%m-%d %H:%M};{start:%Y-%m-%d %H:%M};A;{value};9.5".replace(".", ",")

    return table("HourUTC;HourDK;PriceArea;SpotPriceDKK;SpotPriceEUR", starts[::-1], values[::-1], line)


@writer("Europe/Dublin")
def ember(starts, values):
    header = "Country,ISO3 Code,Datetime (UTC),Datetime (Local),Price (EUR/MWhe)"
    return table(
        header, starts, values, lambda t, v: f"A,AAA,{t.tz_convert('UTC'):%Y-%m-%d %H:%M},{t:%Y-%m-%d %H:%M},{v}"
    )


@writer(CENTRAL, step=15, kind="ecrs", location="")
def ercot_real_time_reserves(starts, values):
    header = "DeliveryDate,DeliveryHour,DeliveryInterval,RepeatedHourFlag,ASType,MCPC"
    return table(
        header, starts, values, lambda t, v: f"{t:%m/%d/%Y},{t.hour + 1},{t.minute // 15 + 1},{'NY'[again(t)]},ECRS,{v}"
    )


@writer(CENTRAL, step=5, kind="spin", location="")
def ercot_sced_reserves(starts, values):
    header = "SCEDTimestamp,RepeatedHourFlag,ASType,CappedMCPC,UncappedMCPC"
    return table(header, starts, values, lambda t, v: f"{us(t)}:18,{'NY'[again(t)]},RRS,{v},999")


@writer(EAST, step=5, kind="regulation", location="")
def isone_regulation(starts, values):
    header = '"C","Real-Time Prices"\n"H","Local Time","Regulation Service Clearing Price","Regulation Capacity Clearing Price"'
    return table(header + '\n"H","Time","$/MWh","$/MWh"', starts, values, lambda t, v: f'"D","{us(t)}:01",0.04,{v}')
