# ruff: noqa: RUF001
"""The words of tables of set-ups."""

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
