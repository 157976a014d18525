<?xml version="1.0" encoding="UTF-8"?>
<!--
  For SROS 2; see docs/security.md. In a namespace, change ns.
  /patrol is for the nodes of patrol.launch.py. An enclave may do what any of its profiles may.
  Its profile "team" is no node: it holds what a robot of a team needs besides. Without one, delete it.
  /operator is for a person with ros2 or RViz, who sees the next waypoint in the markers.
  The planner's get_parameters and /parameter_events both show the seed, so only /patrol has them.
  SROS 2 takes a comment among the enclaves for one, so keep comments here.
-->
<policy version="0.2.0">
  <enclaves>
    <enclave path="/patrol">
      <profiles>
        <profile ns="/" node="planner">
          <topics publish="ALLOW">
            <topic>waypoint</topic>
            <topic>patrol_status</topic>
            <topic>patrol_state</topic>
            <topic>patrol_events</topic>
            <topic>sites_reloads</topic>
            <topic>wake_ups</topic>
            <topic>tour_requests</topic>
            <topic>diagnostics</topic>
            <topic>/diagnostics</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>visits</topic>
            <topic>waypoint_result</topic>
            <topic>patrol_pose</topic>
            <topic>battery_state</topic>
            <topic>tour_replies</topic>
            <topic>/clock</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/" node="nav2_driver">
          <topics publish="ALLOW">
            <topic>visits</topic>
            <topic>waypoint_result</topic>
            <topic>arrivals</topic>
            <topic>patrol_events</topic>
            <topic>patrol_pose</topic>
            <topic>diagnostics</topic>
            <topic>/diagnostics</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>waypoint</topic>
            <topic>battery_state</topic>
            <topic>sites_reloads</topic>
            <topic>amcl_pose</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
            <topic>navigate_to_pose/_action/status</topic>
            <topic>navigate_to_pose/_action/feedback</topic>
            <topic>navigate_through_poses/_action/status</topic>
            <topic>follow_waypoints/_action/status</topic>
            <topic>dock_robot/_action/status</topic>
            <topic>undock_robot/_action/status</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
          <services request="ALLOW">
            <service>fromLL</service>
            <service>toLL</service>
            <service>snapshot/save</service>
          </services>
          <actions call="ALLOW">
            <action>navigate_to_pose</action>
            <action>dock_robot</action>
            <action>undock_robot</action>
          </actions>
        </profile>
        <profile ns="/" node="direct_driver">
          <topics publish="ALLOW">
            <topic>visits</topic>
            <topic>waypoint_result</topic>
            <topic>arrivals</topic>
            <topic>patrol_events</topic>
            <topic>patrol_pose</topic>
            <topic>diagnostics</topic>
            <topic>/diagnostics</topic>
            <topic>cmd_vel</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>waypoint</topic>
            <topic>battery_state</topic>
            <topic>sites_reloads</topic>
            <topic>odom</topic>
          </topics>
          <services request="ALLOW">
            <service>fromLL</service>
            <service>toLL</service>
            <service>snapshot/save</service>
          </services>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/" node="team">
          <topics publish="ALLOW">
            <topic>heartbeat</topic>
            <topic>way</topic>
            <topic>/*/visit_acks</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>/*/heartbeat</topic>
            <topic>/*/way</topic>
            <topic>/*/visits</topic>
            <topic>/*/waypoint</topic>
            <topic>/*/waypoint_result</topic>
            <topic>/*/patrol_events</topic>
            <topic>/*/patrol_status</topic>
            <topic>/*/patrol_state</topic>
            <topic>/*/patrol_pose</topic>
            <topic>/*/sites_reloads</topic>
          </topics>
        </profile>
        <profile ns="/" node="snapshot">
          <topics subscribe="ALLOW">
            <topic>image</topic>
            <topic>/image/compressed</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/" node="adversary_full">
          <topics publish="ALLOW">
            <topic>score</topic>
            <topic>break_in_score</topic>
            <topic>attacks</topic>
            <topic>visit_acks</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>visits</topic>
            <topic>sites_reloads</topic>
          </topics>
          <services reply="ALLOW">
            <service>adversary_*/*</service>
          </services>
        </profile>
        <profile ns="/" node="recorder">
          <topics publish="ALLOW">
            <topic>visit_acks</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>visits</topic>
            <topic>waypoint_result</topic>
            <topic>patrol_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/" node="markers">
          <topics publish="ALLOW">
            <topic>markers</topic>
            <topic>patrol_map</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>visits</topic>
            <topic>waypoint</topic>
            <topic>patrol_status</topic>
            <topic>patrol_state</topic>
            <topic>patrol_pose</topic>
            <topic>attacks</topic>
            <topic>sites_reloads</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
        <profile ns="/" node="rviz">
          <topics subscribe="ALLOW">
            <topic>markers</topic>
            <topic>patrol_map</topic>
            <topic>patrol_map_updates</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
            <topic>/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>rviz*/*</service>
            <service>transform_listener_impl_*/*</service>
            <service>tf2_frames</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/gpn_server">
      <profiles>
        <profile ns="/" node="gpn_server">
          <topics publish="ALLOW">
            <topic>tour_replies</topic>
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>tour_requests</topic>
            <topic>/clock</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/operator">
      <profiles>
        <profile ns="/" node="operator">
          <topics publish="ALLOW">
            <topic>/rosout</topic>
            <topic>/parameter_events</topic>
          </topics>
          <topics subscribe="ALLOW">
            <topic>diagnostics</topic>
            <topic>/diagnostics</topic>
            <topic>score</topic>
            <topic>patrol_status</topic>
            <topic>patrol_state</topic>
            <topic>patrol_events</topic>
            <topic>arrivals</topic>
            <topic>/clock</topic>
          </topics>
          <services request="ALLOW">
            <service>planner/pause</service>
            <service>planner/resume</service>
            <service>planner/set_site_open</service>
            <service>planner/set_lane_open</service>
            <service>planner/alarm</service>
            <service>planner/park</service>
            <service>planner/release</service>
            <service>planner/reload_sites</service>
            <service>planner/set_parameters</service>
          </services>
          <services reply="ALLOW">
            <service>_ros2cli*/*</service>
          </services>
        </profile>
        <profile ns="/" node="rviz">
          <topics subscribe="ALLOW">
            <topic>markers</topic>
            <topic>patrol_map</topic>
            <topic>patrol_map_updates</topic>
            <topic>/tf</topic>
            <topic>/tf_static</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
            <topic>/operator/parameter_events</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>/operator/parameter_events</topic>
          </topics>
          <services reply="ALLOW">
            <service>rviz*/*</service>
            <service>transform_listener_impl_*/*</service>
            <service>tf2_frames</service>
          </services>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
