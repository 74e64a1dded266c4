import time


def report(work, error_of):
    """Print the best time of `work`, repeated for at least 0.5 s, and the error of its result."""
    begin = time.perf_counter()
    best = float("inf")
    while True:
        start = time.perf_counter()
        result = work()
        end = time.perf_counter()
        best = min(best, end - start)
        if end - begin >= 0.5:
            break
    print(best, error_of(result))
