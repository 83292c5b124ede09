#!/usr/bin/env python3
"""A slow black box that needs no processor: (1 + w + x^2 + y^3 + z^5)^POWER.

usage: sleepy.py POWER SECONDS [TALLY]

Each probe sleeps for SECONDS, and adds one byte to the file TALLY.
"""

import os
import sys
import time


def main() -> None:
    power, seconds = int(sys.argv[1]), float(sys.argv[2])
    input()
    print("box 1", flush=True)
    with open(sys.argv[3] if len(sys.argv) > 3 else os.devnull, "ab", buffering=0) as tally:
        for request in sys.stdin:
            modulus, count = map(int, request.split()[1:])
            for _ in range(count):
                w, x, y, z = map(int, sys.stdin.readline().split())
                tally.write(b".")
                time.sleep(seconds)
                print(pow(1 + w + x**2 + y**3 + z**5, power, modulus))
            sys.stdout.flush()


if __name__ == "__main__":
    main()
