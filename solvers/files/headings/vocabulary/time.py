"""The words of units of time, of the months, and of times per piece and speeds."""

UNITS = {
    "milliseconds": "ms, msec, millisecond",
    "seconds": """s, sec, secs, second, seconde, sek, sekunde, sekunden, segundo, seg, secondi, сек,
    秒, 초""",
    "minutes": """m, mm ss, min, mins, mn, minute, minuten, minuto, minuti, minut, minuty, minuter,
    minutter, minuuttia, perc, dakika, dk, menit, мин, минут, 分钟, 分, 분""",
    "hours": """h, hh, hr, hrs, hs, hour, std, stunde, stunden, heure, hora, ora, ore, uur, uren, u,
    godz, godzin, godziny, godzinach, tim, timme, timmar, timer, tuntia, tunnit, hod, hodin, hodiny,
    saat, jam, ч, часы, часов, 小时, 時間""",
    "days": """d, j, day, tag, tage, tagen, jour, día, giorno, giorni, gg, dag, dagen, dagar, dage,
    dager, dni, dzień, dniach, päivää, dny, nap, zile, gün, hari, дн, дни, дней, 天, 日""",
    "weeks": """wk, wks, week, woche, wochen, semaine, semana,
    settimana, settimane, weken, tydzień,
    tygodnie, vecka, veckor, uger, uker""",
    "working days": """working day, work day, business day, arbeitstag, arbeitstage, arbeitstagen,
    werktage, werktagen, jours ouvrés, días hábiles, días laborables, dias úteis, giorni lavorativi,
    werkdagen, dni robocze, arbetsdagar""",
    "calendar weeks": "kw, cw, calendar week, kalenderwoche",
    "shifts": "shift, schicht, schichten, turno, turni",
    "months": "month, monat, monate, monaten, mois, meses, mesi, maanden, miesiące, månader",
    "years": "year, yr, yrs, jahre, années, años, anni",
}

# A word names the month if it starts with one of these.
MONTHS = (
    "jan, ene, gen, sty",
    "feb, fév, lut",
    "mar, mär, maer, mrz, mrt, maa",
    "apr, avr, abr, kwi",
    "may, mai, mag, mei, maj",
    "jun, juin, giu, cze",
    "jul, juil, lug, lip",
    "aug, aoû, ago, sie",
    "sep, set, wrz",
    "oct, okt, out, ott, paź",
    "nov, lis",
    "dec, dez, dic, gru, des",
)

# Times per piece, and speeds.

PER = "per, pro, je, par, por, al, all, na, za, pr, на, за, в"

# A time per one of these is that of the whole row.
WHOLES = """job, order, task, operation, op, step, lot, batch, run, machine, row, line, setup,
auftrag, los, charge, vorgang, commande, ordre, pedido, orden, lote, lotto, ordine, zlecenie"""
BATCHES = "batch, lot, los, charge, lote, lotto"

PIECES = """piece, pc, pcs, pce, unit, item, part, each, ea, qty, quantity, product, copy, copies,
cycle, stück, stueck, stk, stck, st, teil, teile, einheit, me, menge, pièce, unité, u, un, und, ud,
uds, pieza, pza, pz, unidad, unidade, unid, peça, pç, pezzo, pezzi, unità, stuk, eenheid, szt,
sztuka, sztukę, sztuk, styck, kpl, ks, kus, db, adet, шт, штуку, единицу, ед,
деталь, 件, 个, 個, 개"""

# What else is counted. A time per one of these needs a quantity of the same.
MEASURES = {
    "kg": "kg, kilo, kilogram, kilogramm",
    "g": "g, gram, gramm",
    "t": "t, ton, tonne, tonelada",
    "lb": "lb, lbs, pound",
    "m": "m, metre, meter, metro, lfm",
    "mm": "mm",
    "km": "km",
    "ft": "ft, foot, feet",
    "m²": "m2, sqm, qm",
    "l": "l, litre, liter, litro",
    "sheet": "sheet, bogen, feuille, hoja, folha",
    "page": "page, seite, página",
    "box": "box, boxes, case, carton, karton, caja, caixa",
    "pallet": "pallet, palette, paletten",
    "roll": "roll, rolle, rollen",
    "bottle": "bottle, flasche, flaschen",
}

NUMBERS = {
    12: "dozen, doz, dutzend, douzaine, docena",
    100: "hundred, c, hundert, cent, cien, cento, 百",
    1000: "thousand, k, mille, mil, millar, milheiro, tausend, tsd, duizend, tys, тыс, 千",
}

# With a word for time, these make it that of one piece: "Unit time", "Minutes each".
ONE_PIECE = "unit, piece, birim"
APIECE = "each, ea, apiece, unitaire, unitario, jednostkowy"
PIECE_TIMES = """stückzeit, stueckzeit, einzelzeit, stuktijd, stycktid, kappaleaika, birim süre,
штучное время, 单件工时, 单件时间, 单件加工时间, 单位工时, 单位加工时间"""
# By custom these are the time of one piece, but a list without quantities may mean a job's.
CYCLE_TIMES = """cycle time, cycle, ct, takt, takt time, tact time, smv, sam, te, taktzeit,
zykluszeit, temps de cycle, tiempo de ciclo, tempo de ciclo, cyclustijd, czas cyklu, cykeltid,
サイクルタイム, 节拍"""

SPEEDS = """speed, rate, output, throughput, capacity, productivity, leistung, ausbringung,
geschwindigkeit, durchsatz, cadence, vitesse, débit, velocidad, ritmo, cadencia, rendimiento,
velocidade, taxa, velocità, snelheid, wydajność, производительность, 产能, 速度"""
PIECES_PER_HOUR = "pph, uph, jph, sph, iph, cph, stundenleistung, hourly output"
MONEY = "eur, euro, usd, gbp, chf, dollar, wage, pay, labor, labour, billing"

TIME = "time, zeit, temps, tiempo, tempo, tijd, czas, tid, aika, doba, čas, idő, время, 时间, 時間"
DONE = """done, complete, completed, finished, produced, made, shipped, delivered, scrap, scrapped,
rejected, stock, on hand, gutmenge, istmenge, ausschuss, geliefert, produite, producida,
produzida"""
TOTAL_TIMES = "total, gesamt, gesamtzeit, gesamtdauer, belegungszeit, auftragszeit, totale, totaal"
# Beside a quantity, only a heading with one of these leaves no doubt that it is the whole job's.
WHOLE_TIMES = """job, order, lot, batch, total, duration, workload, effort, dauer, gesamt,
gesamtzeit,
auftragszeit, auftragsdauer, bearbeitungsdauer, durée, duración, duração, durata, duur"""
