# ruff: noqa: RUF001
"""The headings of columns, and the labels of rows that hold no job."""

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
    처리시간, 가공시간, 작업시간""",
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
    截止日期, 交付日期, 交货日期, 交付时间, 交货时间, 納期, 납기""",
    "w": """weight, weighting, weightage, penalty, importance,
    gewicht, gewichtung, gewichtungsfaktor, wichtigkeit, strafkosten, verspätungskosten, strafe,
    prioritätsgewicht, poids, pondération, pénalité, peso, ponderación, penalización, importancia,
    penalidad, penalidade, ponderação, multa, penalità, penale,
    verzugskosten, importanza, weging, wegingsfactor, boete,
    waga, wagi, kara, vikt, viktning, vægt, vekt, paino, painokerroin, váha, súly, pondere, ağırlık,
    bobot, вес, вага, штраф, βάρος, 权重, 權重, 重み, 가중치""",
    "r": """release, ready time, ready date, ready at, ready from, ready on, arrival, earliest,
    available, availability, not before, start after, r time, r date, released at, released on,
    freigabe, freigabetermin, freigabedatum, freigabezeit, freigabezeitpunkt, ankunft, ankunftszeit,
    ankunftsdatum, bereitstellung, bereitstellungszeit, bereitstellungstermin, frühester, verfügbar,
    frühestens, disponibilité, disponible, arrivée, au plus tôt, date de lancement,
    can start, material date, más temprano, más temprana, mais cedo, al più presto, beschikbaar,
    beschikbaarheid, tillgänglig, 開始可能, 着手可能, 可开始, 可开工,
    liberación, llegada, disponibilidad, liberação, chegada, disponibilidade, disponível,
    rilascio, arrivo, disponibilità, vrijgave, vrijgavedatum, aankomsttijd, aankomst, vroegste,
    gotowości, dostępności, przybycia, najwcześniejszy, ankomsttid, ankomst, tidigast, tidligst,
    saapumisaika, geliş zamanı, waktu kedatangan, поступления, 到达, 到達, 到着, 释放, 就绪,
    最早开始, 最早开工, 도착""",
    "setup": """setup, changeover, make ready, prep time, tool change, change over time,
    rüstzeit, rüstzeiten, rüstmatrix, ruestzeit, rüsten, rüstdauer, rüstung, umrüstzeit, umrüstung,
    einrichtezeit,
    réglage, préparation, changement, preparación, tiempo de cambio, alistamiento, preparação,
    tempo de troca, attrezzaggio, preparazione, omsteltijd, insteltijd, omsteltijden,
    przezbrojenie, przezbrojenia,
    przezbrojeń, ställtid, omställningstid, omstillingstid, asetusaika, seřízení, átállási idő,
    hazırlık, переналадка, переналадки, наладки, 准备, 换型, 换模, 段取, 段取り, 준비""",
    "family": """family, setup group, setup class, setup type, setup code, setup key,
    changeover group, familie, produktfamilie, teilefamilie, rüstfamilie, rüstgruppe, rüstklasse,
    famille, familia, famiglia, rodzina, familj, perhe, семейство, 产品族""",
    "unmodelled": """predecessor, successor, precedence, depends on, dependency, dependencies,
    earliness, early penalty, early cost, prerequisite, net weight, gross weight,
    vorgänger, nachfolger, prédécesseur, predecesor, predecessora, predecessore, voorganger,
    poprzednik, 紧前工序, 前置任务""",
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
    auftrag, aufträge, auftragsnummer, auftragsnr, auftragsname, fertigungsauftrag, aufgabe,
    vorgang,
    tâche, commande, ordre, ordre de fabrication, of, travail, trabajo, tarea, pedido, orden,
    tarefa, trabalho, ordem, lavoro, ordine, commessa, attività, taak, opdracht, ordernummer, klus,
    zadanie, zadania, zlecenie, zlecenia, jobb, uppgift, opgave, oppgave, työ, tilaus, úloha,
    zakázka, feladat, iş, sipariş, pekerjaan, задача, работа, заказ, εργασία, 工件, 作业, 任务,
    订单""",
    "instance": "instance, instanz, instancia, istanza, instancja, problem instance",
    "r": "r, rj, ri, rk, ready",
    "lag": """lag, time lag, lag time, min lag, minimum lag, lag after, mindestabstand,
    übergangszeit""",
    "fixed_start": """fixed start, fixed start time, fixed start date, frozen start, pinned start,
    locked start, must start at, must start on, fixer start, fester start, fixierter start,
    début fixe, inicio fijo""",
    "option": """option, option no, option id, alternative, alternative no, alternative id, alt,
    machine option, alternativa""",
    "setup": "tpz, su, su time",
    "unmodelled": """sj, si, pred, preds, after, follows, tr, cavities, kavitäten, queue time,
    move time,
    transport time, wait time, teardown, teardown time, cleaning time, cooling time, drying time,
    liegezeit, transportzeit, wartezeit, reinigungszeit""",
    "per": """per, per qty, per quantity, time per, base quantity, base qty, basis, time basis,
    per units, per pieces, price unit, pricing unit, price per, je, pro, basismenge, bezugsmenge,
    preiseinheit, pe, quantité de base, unité de prix, cantidad base, unidad de precio,
    quantidade base, quantità base, basishoeveelheid, prijseenheid, ilość bazowa""",
    "worth": "cost, value, profit, revenue, beta, kosten, wert, coût, valeur, costo, custo, valor",
    "machine": """mach, mc, wc, work ctr, station, production line, work cell, subdivision,
    processor, anlage, arbpl, arbplatz, poste, puesto, posto""",
    "quantity": """pieces, pcs, copies, batches, piece count, unit count, total units, total pieces,
    number of pieces, number of units, number of parts, number of items, number of batches,
    no of pieces, no of units, no of parts, no of pcs, no of batches, units ordered,
    order size, stück, stk, pièces, nombre de pièces, piezas, unidades, peças, pezzi, stuks,
    szt, sztuk, liczba sztuk, kpl, ks, db, шт""",
}

# These count anywhere in a heading that says nothing else, as in "Assigned machine".
WEAK_PHRASES = {
    "machine": """machine, work center, work centre, workstation, resource, equipment,
    maschine, maschinennummer, maschinennr, maschinengruppe, arbeitsplatz, betriebsmittel,
    ressource, poste de charge, poste de travail, centre de charge,
    máquina, centro de trabajo, puesto de trabajo, centro de trabalho, recurso,
    macchina, centro di lavoro, risorsa, werkplek, maszyna, stanowisko, maskin, kone, stroj, gép,
    makine, tezgah, mesin, станок, машина, оборудование, 机器, 设备, 机床, 機械, 設備, 설비,
    기계""",
    "quantity": """quantity, qty, qnty, lot size, batch size, run length, print run,
    menge, stückzahl, stueckzahl, losgröße, losgroesse, auftragsmenge, sollmenge, bestellmenge,
    restmenge, fertigungsmenge, planmenge, auflage, quantité, qté, cantidad, cant, quantidade, qtd,
    qtde, quantità, qtà, aantal, hoeveelheid, ilość, antal, antall, kvantitet, mängd, määrä,
    množství, mennyiség, cantitate, miktar, adet, kuantitas, количество, кол во, кількість,
    ποσότητα, 個数, 数量, 數量, 批量, 件数, 수량""",
}

# German, Dutch and the Nordic languages join their words, and the last one carries the meaning.
ENDINGS = {
    "quantity": "menge, stückzahl, aantal, antal",
    "machine": "arbeitsplatz, maschine",
    "setup": "rüstzeit, omsteltijd, ställtid",
    "d": "endtermin, liefertermin, lieferdatum, leverdatum, leveransdatum",
}

# As the whole heading, and only where the table has nothing clearer.
LOOSE_NAMES = {
    "p": """time, t, tj, ti, length, estimate, estimated, estimated time,
    est time, est, work, labor,
    labour, planned, required, needed, total time, cycle time, standard time, std time,
    remaining, remaining time, process,
    run, prod time, est prod, tiempo estimado, tempo estimado, temps estimé,
    geschätzte zeit, tempo previsto,
    zeit, temps, charge, tiempo, tempo, tijd, czas, tid, aika, doba, čas,
    idő, timp, waktu, время""",
    "d": """delivery, delivery time, target, promised, limit, time limit, lieferzeit, lieferung,
    délai de livraison,
    livraison, tiempo de entrega, tempo de entrega, tempo di consegna, levertijd, leveranstid,
    einddatum, slutdatum, rok""",
    "quantity": "units, amount, count, volume, demand, ordered, anzahl",
    "place": """m, department, dept, line, cell, workshop, area, abteilung, kostenstelle, linie,
    atelier, ligne, línea, sección, departamento, setor, linha, reparto, afdeling""",
    "name": """description, title, label, product, part, article, process,
    pid, bezeichnung, artikel,
    beschreibung, produkt, produit, désignation, producto, produto, prodotto, omschrijving, opis""",
}

# Beside a name, or alone: "Job no.", "ID".
IDENTIFIERS = """id, no, nr, n, num, number, idx, name, code, ref, index, nummer, numéro, nom,
nombre,
nome, código, codice, naam, nazwa, numer, lp, namn, navn, nimi, название, номер, 编号, 名称, 番号,
号, 번호"""

# Headings of what is worked out from a schedule, or is not the time of the whole job.
DERIVED = """actual, cumulative, cum, completion, start, flow, slack, ratio, tardiness, lateness,
weighted, overdue, past due, waiting, modified, variance, deviation, rank, amount, balance, ist,
kumuliert, cumulé, acumulado, per unit, per piece, per item, per part, unit processing, piece, pc,
stück, stk, pieza, peça, pezzo, stuk, szt, por unidad, por unidade, unitario, unitaire"""

# A heading with one of these holds no length of time.
DATES = "date, datum, fecha, dato, päivämäärä, tarihi, tanggal, дата, 日期, 日付"
# Nor does a heading with one of these hold release dates or set-up times.
NEITHER_TIME = """and, und, status, type, note, operator, version, actual, finish, end, ende,
completion, delivery, capacity, stock, count, kapazität, fin"""
# What is available may be a capacity rather than a job.
AVAILABLE = "available, availability, verfügbar, disponible, disponível"

# Of columns with unknown headings, none that has one of these can hold the due dates.
NOT_DUE = """start, begin, created, creation, entered, entry, received, issued, ordered, placed,
order date, processing date, booked, modified, updated, changed, posted, invoice, timestamp, price,
operator, employee, worker, size, width, height, length, diameter, thickness, seed, position, year,
phone, zip,
beginn, starttermin, startdatum, anfang, erstellt, angelegt, eingang, auftragsdatum, bestelldatum,
auftragseingang, preis, breite, höhe, länge, début, création, date de commande, prix, inicio,
fecha de pedido, creación, precio, data do pedido, emissão, preço, inizio, data ordine, prezzo,
orderdatum, prijs, cena, data zamówienia, 开始, 下单, 订单, 创建, 開始, 受注"""
PRICES = (
    "price, unit price, net price, preis, einzelpreis, prix, precio, preço, prezzo, prijs, cena"
)

# A heading with one word from each of these holds weights: "Cost per day late".
COSTS = "cost, fee, fine, penalty, weight, kosten, coût, coste, costo, custo, koszt, kostnad"
LATENESS = """tardiness, tardy, late, lateness, delay, verspätung, verzug, retard, retraso,
tardanza, atraso, ritardo, vertraging, opóźnienia, spóźnienia, försening"""

# What follows one of these does not change a heading's meaning: "Due, in hours from the start".
INCLUDING = "incl, including, inkl"
QUALIFIERS = f"""from, after, since, ab, nach, seit, depuis, desde, {INCLUDING}, excl, excluding,
without, ohne"""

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

# These are ignored in every comparison.
FILLERS = """of, the, a, an, in, for, de, del, della, dell, di, da, do, du, des, la, le, el, l, van,
der, im, en, em, w, v, i"""
