def test_diagnostics_reach_the_standard_topic_from_a_namespace_and_never_twice(ros):
    everyone, inside = (ros.collect(ros.topics.DIAGNOSTICS, prefix) for prefix in ("/", "/r1/"))
    for namespace in ("/", "/r1"):
        ros.start("direct_driver", namespace)

    def stamps(name):
        reports = [report for report in everyone if report.status[0].name == name]
        return [ros.messages.from_stamp(report.header.stamp) for report in reports]

    names = "/direct_driver", "/r1/direct_driver"
    ros.until(lambda: inside and all(len(stamps(name)) > 2 for name in names))
    assert {report.status[0].name for report in inside} == {"/r1/direct_driver"}
    for name in names:
        assert len(set(stamps(name))) == len(stamps(name))
