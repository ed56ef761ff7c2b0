# ruff: noqa: RUF001
"""The headings of operation lists."""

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
