import pytest
from shift_rig import Rig


@pytest.fixture
def rig_for(monkeypatch):
    rigs = []

    def make(game, **settings):
        rigs.append(Rig(monkeypatch, game, **settings))
        return rigs[-1]

    yield make
    for rig in rigs:
        rig.close()
