"""A Big Two bot that plays as many cards as it can.

    bigtwo sim --bots "exec:python3 examples/bots/shedder.py,greedy,greedy,greedy"
"""

import json
import sys

for line in sys.stdin:
    request = json.loads(line)
    # "legal" runs from low to high, and max() keeps the first of the longest.
    cards = max(request["legal"], key=len)
    print(json.dumps({"cards": cards}), flush=True)
