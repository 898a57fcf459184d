within EqSim.Examples;
model BouncingBall "A ball is thrown up, and bounces until it lies still"
  parameter Real restitution(min = 0, max = 1) = 0.8;
  parameter Units.Acceleration g = 9.8;
  parameter Units.Velocity slowest(min = 0) = 0.01 "A slower rebound ends the bouncing, which would else have endlessly many impacts";
  output Units.Length height(start = 15, fixed = true);
  Units.Velocity v(start = 10, fixed = true);
  Boolean rests(start = false, fixed = true);
  Visuals.Sphere ball(position = {0, 0, height + ball.diameter / 2}) annotation(Placement(transformation(origin = {-20, 0}, extent = {{-10, -10}, {10, 10}})));
  Visuals.Box ground(sides = {6, 6, 0.2}, position = {0, 0, -0.1}, colour = {150, 150, 150}) annotation(Placement(transformation(origin = {20, 0}, extent = {{-10, -10}, {10, 10}})));
equation
  der(height) = v;
  der(v) = if rests then 0 else -g;
  when height < 0 and v < 0 then
    rests = -restitution * pre(v) < slowest;
    reinit(v, if rests then 0 else -restitution * pre(v));
    reinit(height, 0);
  end when;
  annotation(experiment(StopTime = 25));
end BouncingBall;
