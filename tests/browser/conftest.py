import pytest
from serving import chromium, served
from visitor import Visitor


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    """Its process and address. It must print no error."""
    log = tmp_path_factory.mktemp("server") / "stderr"
    with log.open("w") as stream, served(stderr=stream) as running:
        yield running
    assert not log.read_text()


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture
def visit(server, browser, tmp_path):
    """Opens the page in a new tab. No tab may ask another host for anything, or meet an error in a script."""
    context, visitors = browser.new_context(viewport={"width": 1366, "height": 768}), []

    def opened():
        visitors.append(Visitor(context.new_page(), server[1], tmp_path))
        return visitors[-1]

    yield opened
    context.close()
    assert not [fault for visitor in visitors for fault in visitor.faults]
