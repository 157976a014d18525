from helpers import point_game
from psg_patrol.formats.records.reading import files_of, read_record


def test_each_robots_misses_and_hours_are_read_but_not_its_pauses(tmp_path):
    game = point_game([(0, 0), (10, 0)], [1, 1])
    first, second = game.names
    log = tmp_path / "night.csv"
    log.write_text(f"time,site,robot\n0,{first},a\n1,{second},b\n90,{first},a\n")
    for robot, at in (("a", 7), ("b", 5)):
        (tmp_path / f"night.{robot}.misses.csv").write_text(f"time,site\n{at},{first}\n")
        (tmp_path / f"night.{robot}.events.csv").write_text(
            f"time,kind,site,detail,id\n2,paused,,,1\n{at + 10},off_duty,,,2\n"
        )
    record = read_record(log, game)
    assert [miss.seconds for miss in record.misses] == [5, 7]
    assert [event[:2] for event in record.events] == [(15, "off_duty"), (17, "off_duty")]
    assert set(tmp_path.iterdir()) <= set(files_of(log))
