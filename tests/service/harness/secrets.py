"""Options that name the files of deploy/make-credentials."""


def serving(keys):
    return "--tls-cert", keys / "server.pem", "--tls-key", keys / "server.key"


def tokens(keys):
    return "--user-token-file", keys / "user.token", "--worker-token-file", keys / "worker.token"


def with_token(folder, role):
    return "--token-file", folder / f"{role}.token"


def with_certificate(folder, role):
    return "--tls-cert", folder / f"{role}.pem", "--tls-key", folder / f"{role}.key"
