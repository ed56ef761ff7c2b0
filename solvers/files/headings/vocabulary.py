# ruff: noqa: RUF001
"""What people call things, a language or two a line.

Case, accents, spacing, punctuation, a plural s and the FILLERS are ignored in every comparison.
"""

FILLERS = """of, the, a, an, in, for, de, del, della, dell, di, da, do, du, des, la, le, el, l, van,
der, im, en, em, w, v, i"""

# These count wherever they stand in a heading, as in "Estimated duration".
PHRASES = {
    "p": """processing time, process time, proc time, processing, duration, run time, running time,
    execution time, exec time, burst time, service time, production time, operation time, op time,
    machining time, machine time, work time, working time, job time, task time, job length, effort,
    time required, required time, time needed, work content, manufacturing time, p time, workload,
    bearbeitungszeit, bearbeitungsdauer, bearbeitung, dauer, prozesszeit, prozessdauer, laufzeit,
    fertigungszeit, fertigungsdauer, produktionszeit, produktionsdauer, auftragsdauer, aufwand,
    auftragszeit, arbeitszeit, ausführungszeit, maschinenzeit, vorgabezeit, zeitbedarf, zeitaufwand,
    belegungszeit, verarbeitungszeit, vorgangsdauer, arbeitsaufwand,
    bearb zeit, sollzeit, planzeit, plandauer, solldauer,
    durée, temps de traitement, temps d'exécution, temps opératoire, temps de fabrication,
    temps de production, temps d'usinage, temps de travail, temps d'opération, temps de process,
    tps opératoire, t proceso,
    duración, tiempo de proceso, tiempo de procesamiento, tiempo de procesado, tiempo de ejecución,
    tiempo de producción, tiempo de operación, tiempo de fabricación, tiempo de trabajo,
    duração, tempo de processamento, tempo de processo, tempo de execução, tempo de produção,
    tempo de operação, tempo de fabricação, tempo de fabrico, processamento, procesamiento,
    durata, tempo di lavorazione, tempo di processamento, tempo di esecuzione, tempo di produzione,
    tempo di elaborazione, tempo di lavoro,
    duur, bewerkingstijd, verwerkingstijd, productietijd, procestijd, tijdsduur, bewerkingsduur,
    czas trwania, czas wykonania, czas wykonywania, czas przetwarzania, czas obróbki, czas pracy,
    czas realizacji, czas produkcji, czas operacji, pracochłonność,
    varaktighet, bearbetningstid, processtid, produktionstid, operationstid, körtid, tidsåtgång,
    behandlingstid, varighed, varighet, procestid, prosesstid, bearbejdningstid, produksjonstid,
    kesto, käsittelyaika, työaika, prosessointiaika,
    doba zpracování, doba trvání, trvání, trvanie, čas zpracování, doba spracovania, trajanje,
    időtartam, feldolgozási idő, megmunkálási idő, műveleti idő, timp de procesare,
    işlem süresi, işlem zamanı, süre, waktu proses, waktu pengerjaan, durasi,
    длительность, продолжительность, время обработки, время выполнения, тривалість, час обробки,
    διάρκεια, χρόνος επεξεργασίας, 加工时间, 处理时间, 加工時間, 処理時間, 作業時間, 工时,
    처리시간""",
    "d": """due, due date, due time, deadline, delivery date, d date,
    date needed, need date, need by,
    needed by, required by, required date, date required, promised date, promise date, target date,
    finish by, complete by, deliver by, ship by, ship date, requested date, commit date,
    fälligkeit, fälligkeitsdatum, fälligkeitstermin, fälligkeitszeitpunkt, fällig, liefertermin,
    faelligkeit, faelligkeitsdatum, faelligkeitstermin, faellig, lieferdatum, frist, lieferfrist,
    fertigstellungstermin, endtermin, solltermin, wunschtermin, abgabetermin, abgabedatum, stichtag,
    fertig bis, sollende, bedarfsdatum,
    kundentermin, bedarfstermin, zieltermin, fertigstellungsfrist, abgabefrist,
    échéance, date limite, date de livraison, date due, date souhaitée, date de fin souhaitée,
    date butoir, date promise, date de besoin, heure limite, exigibilité, date échue,
    fecha de entrega, fecha límite, vencimiento, fecha de compromiso, fecha prometida,
    fecha requerida, plazo de entrega, fecha tope, f entrega, hora de entrega, hora límite,
    data de entrega, data limite, vencimento, prazo, data de necessidade,
    data prometida, data devida,
    scadenza, data di consegna, termine di consegna, data richiesta,
    vervaldatum, vervaldag, leverdatum, leveringsdatum, opleverdatum, uiterste datum, streefdatum,
    termin wykonania, termin realizacji, termin zakończenia, termin dostawy, data dostawy,
    termin oddania, pożądany termin, żądany termin,
    senast klar, req date,
    förfallodatum, förfallodag, leveransdatum, leveransdag, tidsfrist, forfaldsdato, forfallsdato,
    leveringsdato, leveringsfrist, eräpäivä, määräaika, määräpäivä, toimituspäivä, takaraja,
    termín dokončení, termín dodání, termín splnění, datum dodání,
    határidő, termen limită, scadență,
    teslim tarihi, teslim zamanı, termin tarihi, batas waktu, jatuh tempo, tenggat,
    срок, дедлайн, термін, προθεσμία, ημερομηνία παράδοσης, 交货期, 交期, 截止时间,
    截止日期, 納期, 납기""",
    "w": """weight, weighting, weightage, penalty, importance,
    gewicht, gewichtung, gewichtungsfaktor, wichtigkeit, strafkosten, verspätungskosten, strafe,
    prioritätsgewicht, poids, pondération, pénalité, peso, ponderación, penalización, importancia,
    penalidad, penalidade, ponderação, multa, penalità, penale,
    verzugskosten, importanza, weging, wegingsfactor, boete,
    waga, wagi, kara, vikt, viktning, vægt, vekt, paino, painokerroin, váha, súly, pondere, ağırlık,
    bobot, вес, вага, штраф, βάρος, 权重, 權重, 重み, 가중치""",
    "unmodelled": """release, ready time, ready date, arrival, earliest, available, availability,
    setup, changeover, predecessor, successor, precedence, depends on, dependency, dependencies,
    earliness, early penalty, early cost, prerequisite, net weight, gross weight,
    rüstzeit, ruestzeit, rüsten, rüstdauer, freigabe, freigabetermin, freigabedatum, freigabezeit,
    ankunft, ankunftszeit, bereitstellung, bereitstellungszeit, frühester, vorgänger, verfügbar,
    disponibilité, arrivée, réglage, au plus tôt, prédécesseur, préparation, changement,
    liberación, llegada, preparación, disponibilidad, predecesor, liberação, chegada, preparação,
    rilascio, arrivo, attrezzaggio, omsteltijd, insteltijd, vrijgave, aankomsttijd, voorganger,
    przezbrojenie, przezbrojenia, gotowości, dostępności, poprzednik, ställtid, omställningstid,
    ankomsttid, asetusaika, hazırlık, переналадка""",
}

# These count only as the whole heading.
NAMES = {
    "p": """p, pj, pi, pk, pt, tp, proc, dur, burst, time to complete, time to finish, proc t,
    processing time per job""",
    "d": """d, dj, di, dk, dd, ddj, dl, termin, termijn, délai, plazo, entrega, consegna, termine,
    termen, required completion, required completion time, required completion date,
    target completion, target completion date, completion deadline, completion due date,
    latest finish, latest completion""",
    "w": "w, wj, wi, wk, wt, wgt, penalty per unit time, weight per unit time",
    "priority": """priority, prio, priority level, urgency, priorität, prioritaet, dringlichkeit,
    priorité, prioridad, prioridade, priorità, prioriteit, priorytet, prioritet, prioriteetti,
    priorita, prioritás, öncelik, prioritas, приоритет, 优先级, 優先度""",
    "name": """job, task, order, work order, wo, item, activity, operation, project, lot, batch, j,
    auftrag, auftragsnummer, auftragsnr, auftragsname, fertigungsauftrag, aufgabe, vorgang,
    tâche, commande, ordre, ordre de fabrication, of, travail, trabajo, tarea, pedido, orden,
    tarefa, trabalho, ordem, lavoro, ordine, commessa, attività, taak, opdracht, ordernummer, klus,
    zadanie, zadania, zlecenie, zlecenia, jobb, uppgift, opgave, oppgave, työ, tilaus, úloha,
    zakázka, feladat, iş, sipariş, pekerjaan, задача, работа, заказ, εργασία, 工件, 作业, 任务""",
    "instance": "instance, instanz, instancia, istanza, instancja, problem instance",
    "unmodelled": "r, rj, ri, sj, si, ready, pred",
    "worth": "cost, value, profit, revenue, beta, kosten, wert, coût, valeur, costo, custo, valor",
    "machine": "machine, maschine, máquina, macchina, maszyna, maskin, work center, arbeitsplatz",
}

# As the whole heading, and only where the table has nothing clearer.
LOOSE_NAMES = {
    "p": """time, t, tj, ti, length, estimate, estimated, estimated time,
    est time, est, work, labor,
    labour, planned, required, needed, total time, cycle time, remaining, remaining time, process,
    run, tiempo estimado, tempo estimado, temps estimé, geschätzte zeit, tempo previsto,
    zeit, temps, charge, tiempo, tempo, tijd, czas, tid, aika, doba, čas,
    idő, timp, waktu, время""",
    "d": """delivery, delivery time, target, promised, limit, time limit, lieferzeit, lieferung,
    délai de livraison,
    livraison, tiempo de entrega, tempo de entrega, tempo di consegna, levertijd, leveranstid,
    einddatum, slutdatum, rok""",
    "name": """description, title, label, product, part, article, process,
    pid, bezeichnung, artikel,
    beschreibung, produkt, produit, désignation, producto, produto, prodotto, omschrijving, opis""",
}

# Beside a name, or alone: "Job no.", "ID".
IDENTIFIERS = """id, no, nr, n, num, number, name, code, ref, index, nummer, numéro, nom, nombre,
nome, código, codice, naam, nazwa, numer, lp, namn, navn, nimi, название, номер"""

# Headings of what is worked out from a schedule, or is not the time of the whole job.
DERIVED = """actual, cumulative, cum, completion, start, flow, slack, ratio, tardiness, lateness,
weighted, overdue, past due, waiting, modified, variance, deviation, rank, amount, balance, ist,
kumuliert, cumulé, acumulado, per unit, per piece, per item, per part, unit processing, piece, pc,
stück, stk, pieza, peça, pezzo, stuk, szt, por unidad, por unidade, unitario, unitaire"""

# A heading with one word from each of these holds weights: "Cost per day late".
COSTS = "cost, fee, fine, penalty, weight, kosten, coût, coste, costo, custo, koszt, kostnad"
LATENESS = """tardiness, tardy, late, lateness, delay, verspätung, verzug, retard, retraso,
tardanza, atraso, ritardo, vertraging, opóźnienia, spóźnienia, försening"""

# What follows one of these does not change a heading's meaning: "Due, in hours from the start".
QUALIFIERS = "from, after, since, incl, including, inkl, ab, nach, seit, depuis, desde"

# Headings of a column that completes the one on its left.
UNIT_HEADINGS = "unit, uom, einheit, unité, unidad, unidade, unità, eenheid, jm, enhet"
CLOCK_HEADINGS = """time, due time, delivery time, uhrzeit, zeit, heure, heure limite, hora,
hora de entrega, hora límite, ora, tijd, tijdstip, godzina, tid, klockslag"""

MASS_UNITS = "kg, g, lb, lbs, t, ton, tonne, oz, kilo, gram"

TOTALS = """total, grand total, subtotal, sum, summe, gesamt, gesamtsumme, zwischensumme, insgesamt,
ergebnis, gesamtergebnis, somme, sous total, total général, suma, soma,
total geral, totale, totales,
totaux, totais, somma, totaal, som, eindtotaal, razem, łącznie, ogółem, summa, totalt, i alt,
yhteensä, celkem, összesen, toplam, jumlah, итого, всего, σύνολο, σ, 合计, 合計, 总计, 합계"""

STATISTICS = """average, avg, mean, count, number, makespan, objective, maximum, minimum, cmax,
mittelwert, durchschnitt, anzahl, moyenne, promedio, média, gemiddelde, średnia, medel"""

UNITS = {
    "milliseconds": "ms, msec, millisecond",
    "seconds": "s, sec, secs, second, seconde, sek, sekunde, sekunden, segundo, seg, secondi, сек",
    "minutes": """m, mm ss,
    min, mins, mn, minute, minuten, minuto, minuti,
    minut, minuty, minuter, minutter,
    minuuttia, perc, dakika, dk, menit, мин, минут, 分钟, 分""",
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
