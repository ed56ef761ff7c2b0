"""The words of tables of machines and of downtime, and of what else a shop's files hold."""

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
