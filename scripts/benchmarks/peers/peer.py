"""One peer in a process of its own. For each line of stdin it solves once, and answers with a line."""

import json
import os
import sys
import time
from pathlib import Path

from harness import cases_of, load, save

SHORTEST_SECONDS = 0.05

group, case_name, peer_name = sys.argv[1:]
case = next(case for case in cases_of(group) if case.name == case_name)
peer = next(peer for peer in case.peers if peer.name == peer_name)
# Solvers print, even from C.
replies = os.fdopen(os.dup(1), "w")
os.dup2(os.open(os.devnull, os.O_WRONLY), 1)

for line in sys.stdin:
    request = json.loads(line)
    solve = peer.prepare(load(Path(request["instance"])), **request["settings"])
    calls, start = 0, time.perf_counter()
    while (seconds := time.perf_counter() - start) < SHORTEST_SECONDS or calls == 0:
        answer = solve()
        calls += 1
    save(Path(request["answer"]), answer)
    print(json.dumps({"seconds": seconds / calls}), file=replies, flush=True)
