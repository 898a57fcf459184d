within EqSim.Examples;
model BusSuspension "A quarter of a bus meets a step in the road, without and with a controller"
  model Quarter
    parameter Units.Mass m1 = 2500 "Of the body";
    parameter Units.Mass m2 = 320 "Of the wheel and its suspension";
    parameter Units.Stiffness k1 = 80000, k2 = 500000 "Of the suspension and of the tyre";
    parameter Units.Damping b1 = 350, b2 = 15020;
    parameter Real K[5] = zeros(5) "Feeds back x1, its rate, the travel, its rate and its integral";
    parameter Units.Length lane = 0 "Where it is shown";
    Signals.RealInput road(unit = "m");
    Units.Length x1(start = 0, fixed = true), x2(start = 0, fixed = true), travel = x1 - x2;
    Units.Velocity v1(start = 0, fixed = true), v2 = unforced + b2 / m2 * road;
    Blocks.Continuous.Integrator accumulated(u = travel);
    Blocks.Maths.DotProduct controller(n = 5, u1 = -K, u2 = {x1, v1, travel, v1 - v2, accumulated.y});
    Visuals.Box body(sides = {1.2, 0.8, 0.5}, position = {0, lane, 1.5 + x1});
    Visuals.Cylinder wheel(length = 0.3, position = {0, lane, 0.5 + x2}, angles = {Units.pi / 2, 0, 0}, colour = {40, 40, 40});
    Visuals.Cylinder strut(diameter = 0.12, length = 1 + travel, position = {0, lane - 0.2, 1 + (x1 + x2) / 2}, colour = {220, 110, 30});
    Visuals.Box surface(sides = {2.4, 1.2, 0.2}, position = {0, lane, road - 0.1}, colour = {150, 160, 175});
  protected
    Units.Velocity unforced(start = 0, fixed = true) "The part of v2 that does not jump with the road";
    Units.Force lift = controller.y - k1 * travel - b1 * (v1 - v2);
  equation
    der({x1, x2}) = {v1, v2};
    m1 * der(v1) = lift;
    m2 * der(unforced) = k2 * (road - x2) - b2 * v2 - lift;
  end Quarter;

  Blocks.Sources.Step kerb(at = 0.5, after = 0.1) annotation(Placement(transformation(origin = {-30, 0}, extent = {{-10, -10}, {10, 10}})));
  Quarter passive annotation(Placement(transformation(origin = {24, 18}, extent = {{-10, -10}, {10, 10}})));
  Quarter active(K = {0, 2.3e6, 5e8, 0, 8e6}, lane = 2) annotation(Placement(transformation(origin = {24, -18}, extent = {{-10, -10}, {10, 10}})));
  output Units.Length openLoop = passive.travel, closedLoop = active.travel;
equation
  connect(kerb.y, passive.road) annotation(Line(points = {{-19, 0}, {-4, 0}, {-4, 18}, {13, 18}}));
  connect(kerb.y, active.road) annotation(Line(points = {{-19, 0}, {-4, 0}, {-4, -18}, {13, -18}}));
  annotation(experiment(StopTime = 10, Interval = 0.005, Tolerance = 1e-8), Documentation(info = "The tyre never leaves the road, and the actuator has no limit."));
end BusSuspension;
