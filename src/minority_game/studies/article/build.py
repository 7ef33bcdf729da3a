def article(**k):
    return [b""]
