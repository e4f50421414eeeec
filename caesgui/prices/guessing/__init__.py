"""Tables of no publisher's layout. Each guess rests on something in the file; with two readings, the user is asked.

The price column: LMP or price goes before `Energy`, except in a tidy table that has no components. Congestion,
losses, volumes and other goods' prices are left out. Several of one kind are locations. It asks if headings such as
buy and sell, or a tidy table's `energy` and `price`, make them rivals, or none says that it is a price.

Gas or power: A unit such as the therm, or a heading; for daily or monthly prices also the title, a column of hubs or
the file's name.

Rows of several series: A column with values such as LMP, MCC or RegUp. It asks if rows are marked as forecasts.

Location: A column so named, or the text column that tells equal times apart. It asks if that column is a resolution,
or may name products.

Unit: Per MWh or kWh, and gas per MMBtu, therm, GJ, Mcf, kWh or MWh. With none stated, MWh, and MMBtu for gas in US
dollars. It asks if the size does not suit it (below), cents are per nothing stated, or gas is in another currency or
of a hub such as TTF.

Currency: Any ISO code, a sign, or a minor unit such as ct, p or øre. A bare `$` is the data's dollar, or else USD;
for Henry Hub, and gas per MMBtu, therm or Mcf, it is USD. `ct` is the euro's unless another is named. With none, the
energy price's, or else USD. It asks if it is `kr`, pesos or an unknown sign, or one price comes in several.

Time zone: Offsets, a zone in a heading, a column or the title. A local column beside UTC gives the market's clock. It
asks if there is none, or it is such as EST or CET and the dates are in summer.

Start or end: Words such as ending, from or to; ranges; hours or periods counted from 1. With none, the start. It asks
if the times begin just after midnight.

Date order: The only one that gives real dates, or dates that follow one another. It asks if more than one does.

Stage: Words such as DA, RTM or real-time.

Gaps: −9999 or lower and 99999 or higher, if no other value is near. It asks if it is −999 or 9999, which may be a
floor or a cap.

The sizes are our own judgement, in dollars or their rough equal. An energy price that averages under 2 or over 3,000
per MWh is asked about, as is one under 9 that names no money; so is gas outside 0.7 to 25 per MMBtu, or 0.3 to 150 if
its unit is stated. A tidy column has the manual's unit, and an odd size there is a warning. Cents that state no unit
and average over 9 cannot be told from whole units: look at the plot.

Encodings, separators, decimal commas, thousands separators, currency signs, negatives in brackets, titles, footers,
repeated headers and row order need no option. Nor do columns called year, month and day, numbered periods, an
interval within the hour, or a grid with a row for each day and a column for each hour or period. Load or wind in kW,
or in MWh an interval, is put in MW. A space or an apostrophe between digits must group thousands: `4 520` is read,
and `45 20` is refused.
"""
