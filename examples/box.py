#!/usr/bin/env python3
"""A black box in Python: the Lucas sequence V(n) in P and Q, by its recurrence.

polyprobe expand --command "python3 examples/box.py 6" --vars P,Q
"""

import sys


def lucas(n: int, p: int, q: int, modulus: int) -> int:
    this, following = 2, p
    for _ in range(n):
        this, following = following, (p * following - q * this) % modulus
    return this


def main() -> None:
    n = int(sys.argv[1])
    if "variables=2" not in input().split():
        print("error this box takes two variables", flush=True)
        return
    print("box 1 big-moduli=yes", flush=True)
    for request in sys.stdin:
        _, modulus, count = request.split()
        for _ in range(int(count)):
            p, q = map(int, input().split())
            print(lucas(n, p, q, int(modulus)))
        sys.stdout.flush()


if __name__ == "__main__":
    main()
