"""Headless Chromium, on files only."""


def chromium(case, page, *options):
    return case.call(["chromium", "--headless", "--no-sandbox", "--disable-gpu", "--hide-scrollbars", "--log-level=3",
                      "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND", *options, (case.home / page).as_uri()])
