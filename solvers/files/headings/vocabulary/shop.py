# ruff: noqa: RUF001
"""The words of operation lists, set-ups, machines and downtime, and of what else files hold."""

# Lists of operations.

# Beside a machine, these number the operations of a job.
STEPS = """step, op, oper, opn, opr, opr seq, op seq, oper seq, operation sequence, operation order,
step order,
routing step, route step, process step, routing sequence, stage, schritt, arbeitsschritt,
arbeitsgang,
arbeitsgangnummer, arbeitsfolge, avo, afo, ag, vorgangsnummer, vorgangsnr, vrg, étape, phase, paso,
etapa, passo, fase, stap, krok, steg, trin, vaihe, lépés, adım, langkah, шаг, 工序, 工序号, 工程,
공정"""
# These do so if jobs take several rows, or with one of the IDENTIFIERS: "Operation no."
OPERATIONS = """operation, vorgang, operación, operação, operazione, bewerking, operacja, operacji,
operace, művelet, operasyon, операция"""
# These do so only if jobs take several rows.
LIKE_STEPS = """task, activity, sequence, seq, process, aufgabe, reihenfolge, folge, tâche,
séquence, tarea, secuencia, tarefa, sequência, sequenza, attività, taak, volgorde, kolejność,
routing, routing line, 顺序, 順序, 순서"""

# Of several columns of names, one with any of these is the job, and one with a PART is not.
JOBS = """job, work order, wo, production order, manufacturing order, shop order, mo, fa,
fertigungsauftrag, ordre de fabrication, orden de fabricación, ordem de produção, 工单, 製番"""
PARTS = """part, item, product, article, line, position, pos, material, sku, teil, artikel, produkt,
produit, pièce, producto, pieza, artículo, produto, peça, prodotto, articolo, 零件, 产品, 品番"""

# Tables of set-ups.

FROM = """from, previous, prev, predecessor, before, preceding, last, current, old, source, src, i,
von, vorher, vorgänger, de, depuis, précédent, desde, anterior, origen, origem, da, precedente, van,
z, od, från, fra, mistä, önceki, dari, из, от, с, 从, 前, 前工序, 前产品, 切替前, 変更前, 이전"""
TO = """to, next, successor, after, following, new, target, destination, dst, j, nach, zu, auf,
nachher, nachfolger, à, vers, suivant, hacia, hasta, siguiente, destino, para, seguinte, successivo,
naar, do, na, till, til, mihin, sonraki, ke, в, на, 到, 至, 后, 後, 后工序, 后产品, 切替後, 変更後,
다음"""

# A machine that has run nothing yet: "Idle", or with one of the STATES, "Initial state".
IDLE = """idle, start, initial, init, none, null, nan, empty, first, leer, leerlauf, anfang, début,
vide, inicio, inicial, vacío, inizio, begin, 初始, 初期"""
STATES = "state, machine, setup, set, condition, job, up, maschine, zustand"
ANY = "any, all, other, default, alle, sonstige, tous, autres, todos, otros, outros, tutti, altri"

# A sheet with one of these in its name pairs jobs for another reason.
OTHER_PAIRS = """distance, cost, price, similarity, correlation, compatibility, conflict, gantt,
lag, kosten, entfernung, coût, coste, costo, custo, distancia"""

# Tables of machines and of downtime, and columns and sheets without a role.

# The whole headings of a table of machines, and of one of downtime.
OF_MACHINES = {
    "group": """group, machine group, resource group, work center, work centre, type, machine type,
    pool, gruppe, maschinengruppe, groupe, grupo, gruppo, groep""",
    "speed": """speed, speed factor, relative speed, geschwindigkeit, geschwindigkeitsfaktor,
    vitesse, velocidad, velocidade, velocità, snelheid""",
    "hours": """hours, working hours, opening hours, shift, calendar, arbeitszeit, arbeitszeiten,
    horaire, horario, orario, werktijden""",
    "available_from": """available from, available, available at, free from, free at, ready,
    ready time, busy until, verfügbar ab, frei ab, disponible, disponible desde""",
    "count": "count, copies, number of machines, no of machines, machine count, anzahl, aantal",
}
OF_DOWNTIME = {
    "start": """start, start time, start date, begin, from, down from, beginn, von, début, inicio,
    desde, inizio, van""",
    "finish": """finish, finish time, finish date, end, end time, end date, stop, to, until,
    down until, ende, bis, fin, hasta, fim, fine, tot""",
}
DOWNTIME = """downtime, maintenance, outage, breakdown, stoppage, closure, unavailable,
unavailability, down, wartung, stillstand, ausfall, arrêt, mantenimiento, parada, manutenção,
manutenzione, onderhoud"""
# A sheet with one of these in its name has times at which machines do work.
UPTIME = "availability, available, shift, calendar, window, uptime, schicht, kalender"

# Of two sheets with a column for each step, the one with the machines.
ROUTES = "route, routing, sequence, order, machine, maschine, reihenfolge, gamme, ruta, máquina"
# A second column of machines with one of these holds a further choice.
ALTERNATIVE = "alternative, alternate, alt, backup, second choice, ausweich, alternativa"
NO_MACHINE = "none"

# What the plan would have to share out, but does not.
CREWS_AND_TOOLS = """operator, worker, employee, crew, staff, team, technician, labor, labour,
tool, tooling, mould, mold, die, fixture, jig, mitarbeiter, bediener, werkzeug, opérateur, outil,
moule, operario, herramienta, molde, operador, ferramenta, stampo"""
COMPONENTS = "component, material, bom, ingredient, komponente, composant, componente"
# In any column, these cells suggest that a row needs no planning.
ENDED = """closed, cancelled, canceled, completed, complete, done, finished, shipped, deleted,
on hold, hold, blocked, void, teco, erledigt, storniert, abgeschlossen, geschlossen, gesperrt,
fertig, annulé, terminé, clôturé, cerrado, cancelado, terminado, concluído, chiuso, annullato"""
YES_OR_NO = "yes, no, y, n, true, false, x, 0, 1, ja, nein, oui, non, si, sim, não, nee"

# Over words, or over a number that names something, these cannot change a plan.
HARMLESS = """remark, note, comment, memo, description, desc, text, info, information, customer,
client, buyer, company, contact, address, city, country, phone, zip, email, drawing, reference,
reason, owner, planner, author, url, link, price, currency, bemerkung, notiz, kommentar, kunde,
beschreibung, bezeichnung, grund, preis, remarque, commentaire, prix, cliente, nota, observación,
observação, comentario, descripción, descrição, precio, klant, opmerking, klient, uwagi, kund"""
# Over numbers or dates, these are what an earlier plan has worked out.
RESULTS = """completion, finish, end, tardiness, tardy, lateness, late, flow time, slack, weighted,
cumulative, cum, position, pos, row, ende, fertigstellung, verspätung, fin, retard, atraso"""
RESULT_SYMBOLS = "c, cj, ci, tj, ti, lj, li, wjtj, witi, wt"
STARTS = "start, begin, beginn, début, inicio, inizio"
HARMLESS_SHEETS = """notes, readme, read me, info, help, instructions, about, legend, summary,
cover, hinweise, anleitung, notizen"""

# Beside one of these, a length is no length of time.
DIMENSIONS = "width, height, diameter, thickness, depth, breite, höhe, largeur, ancho, largura"
# Alone, these head a place in the calendar, where their plurals head a length of time.
CALENDAR = """day, week, month, year, kw, cw, tag, woche, monat, jahr, jour, semaine, dia, semana,
giorno, settimana, dag"""
