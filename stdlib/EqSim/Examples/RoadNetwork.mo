within EqSim.Examples;
model RoadNetwork "Vehicles cross roads made of segments, with one event for each crossing"
  model Segment "The speed changes in proportion to the way covered"
    parameter Units.Length length = 100;
    parameter Units.Velocity a(min = 1e-3) "On entering";
    parameter Units.Velocity b(min = 1e-3) "On leaving";
    extends Events.Delay(duration = Events.Random.always(if abs(a - b) < 1e-9 * a then length / a else length * log(a / b) / (a - b)));
  end Segment;

  model Road "Segments in a row"
    parameter Units.Velocity speeds[:] "At the segments' ends";
    input message Events.Job arrive;
    output message Events.Job leave;
    Segment segments[size(speeds, 1) - 1](a = speeds[1:end - 1], b = speeds[2:end]);
    Integer vehicles = sum(segments.content);
  equation
    connect(arrive, segments[1].arrive);
    for k in 2:size(segments, 1) loop
      connect(segments[k - 1].leave, segments[k].arrive);
    end for;
    connect(segments[end].leave, leave);
  end Road;

  Events.Generator town(interval = Events.Random.always(4), limit = 10) annotation(Placement(transformation(origin = {-80, 0}, extent = {{-10, -10}, {10, 10}})));
  Road approach(speeds = {5, 15, 20}) annotation(Placement(transformation(origin = {-44, 0}, extent = {{-10, -10}, {10, 10}})));
  Events.Router junction annotation(Placement(transformation(origin = {-8, 0}, extent = {{-10, -10}, {10, 10}})));
  Road highway(speeds = {20, 30, 30, 10}) annotation(Placement(transformation(origin = {36, 18}, extent = {{-10, -10}, {10, 10}})));
  Road lane(speeds = {20, 8, 8, 10}) annotation(Placement(transformation(origin = {36, -18}, extent = {{-10, -10}, {10, 10}})));
  Events.Sink city annotation(Placement(transformation(origin = {76, 0}, extent = {{-10, -10}, {10, 10}})));
  output Integer onApproach = approach.vehicles, onHighway = highway.vehicles, onLane = lane.vehicles, arrived = city.count;
equation
  connect(town.leave, approach.arrive) annotation(Line(points = {{-70, 0}, {-55, 0}}, color = {190, 90, 0}));
  connect(approach.leave, junction.arrive) annotation(Line(points = {{-33, 0}, {-18, 0}}, color = {190, 90, 0}));
  connect(junction.leave[1], highway.arrive) annotation(Line(points = {{2, 0}, {14, 0}, {14, 18}, {25, 18}}, color = {190, 90, 0}));
  connect(junction.leave[2], lane.arrive) annotation(Line(points = {{2, 0}, {2, 0}, {2, -18}, {25, -18}}, color = {190, 90, 0}));
  connect(highway.leave, city.arrive) annotation(Line(points = {{47, 18}, {56, 18}, {56, 0}, {66, 0}}, color = {190, 90, 0}));
  connect(lane.leave, city.arrive) annotation(Line(points = {{47, -18}, {56, -18}, {56, 0}, {66, 0}}, color = {190, 90, 0}));
  annotation(experiment(StopTime = 100), Documentation(info = "Vehicles do not hinder each other, and take the two ways in turn."));
end RoadNetwork;
