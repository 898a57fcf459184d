within EqSim.Examples;
model Billiards "A shot scatters three balls, which bounce off each other and the cushions, and may be pocketed"
  model Ball
    parameter Real drag(unit = "1/s") = 0;
    parameter Units.Length radius = 0.03;
    parameter Boolean isWhite = true;
    Units.Length s[2](each start = 0, each fixed = true) "Along and across the table";
    Units.Velocity v[2](each start = 0, each fixed = true);
    Visuals.Sphere shape(diameter = 2 * radius, position = {s[1], s[2], radius}, colour = if isWhite then {255, 255, 255} else {220, 30, 30});
  equation
    der(s) = v;
    der(v) = -drag * v;
  end Ball;

  function lostVelocity "What a ball gives to another of its mass, along the line of their centres"
    input Units.Length apart[2];
    input Units.Velocity relative[2];
    output Units.Velocity lost[2] = apart * (apart * relative) / (apart * apart);
  end lostVelocity;

  parameter Units.Length length = 2.4, width = 1.2;
  parameter Units.Length radius = 0.03 "Of a ball";
  parameter Units.Length mouth = 0.08 "A ball drops when its centre is so near to a pocket";
  parameter Real drag(unit = "1/s") = 0.4;
  parameter Units.Velocity shot = 2.5 "Of the first ball, along the table";
  parameter Units.Length places[:, 2] = [0.5, 0.6; 1.6, 0.61; 1.9, 0.4; 2, 0.85];
  dynamic Ball balls[:] annotation(Placement(transformation(origin = {-20, 0}, extent = {{-10, -10}, {10, 10}})));
  output Integer onTable = size(balls, 1);
  output Units.Length centre[2] = {sum(ball.s[k] for ball in balls) for k in 1:2} / max(onTable, 1) "Of the balls on the table";
  Visuals.Box cloth(sides = {length, width, 0.04}, position = {length / 2, width / 2, -0.02}, colour = {30, 120, 80}) annotation(Placement(transformation(origin = {20, 0}, extent = {{-10, -10}, {10, 10}})));
equation
  when initial() then
    for k in 1:size(places, 1) loop
      create balls(drag = drag, radius = radius, isWhite = k == 1, s(start = places[k, :]), v(start = {if k == 1 then shot else 0, 0}));
    end for;
  end when;
  for ball in balls loop
    when min((ball.s[1] - k * length / 2) ^ 2 for k in 0:2) + min(ball.s[2], width - ball.s[2]) ^ 2 < mouth ^ 2 then
      remove ball;
    end when;
    when {ball.s[1] < radius, ball.s[1] > length - radius} then
      reinit(ball.v[1], -pre(ball.v[1]));
    end when;
    when {ball.s[2] < radius, ball.s[2] > width - radius} then
      reinit(ball.v[2], -pre(ball.v[2]));
    end when;
  end for;
  for i in 1:size(balls, 1), j in 1:size(balls, 1) loop
    if i <> j then
      when (balls[i].s - balls[j].s) * (balls[i].s - balls[j].s) < 4 * radius ^ 2 then
        reinit(balls[i].v, pre(balls[i].v) - lostVelocity(balls[i].s - balls[j].s, pre(balls[i].v) - pre(balls[j].v)));
      end when;
    end if;
  end for;
  annotation(
    experiment(StopTime = 6, Tolerance = 1e-8),
    Documentation(info = "The balls do not spin, and their impacts are elastic. A ball must not meet two things in the same instant."));
end Billiards;
