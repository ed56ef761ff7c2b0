"""Units of time, and the months."""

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
