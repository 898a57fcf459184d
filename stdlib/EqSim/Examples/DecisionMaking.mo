within EqSim.Examples;
model DecisionMaking "Four opinions settle at their own pace, and their mean is the decision"
  parameter Real thresholds[4] = {0.55, 0.6, 0.4, 0.3} "An input below its threshold counts as zero";
  parameter Real inputs[4] = thresholds;
  parameter Real c[4] = {1.1, 1.2, 0.8, 0.6};
  Blocks.Nonlinear.Switch gates[4](threshold = thresholds, control = inputs, u1 = inputs, each u2 = 0) annotation(Placement(transformation(origin = {-60, 3}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Nonlinear.Saturation caps[4](each lower = 0, upper = {1, 1, 0.4, 0.3}) annotation(Placement(transformation(origin = {-20, 3}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.TransferFunction opinions[4](denominator = [ones(4, 2), c]) annotation(Placement(transformation(origin = {20, 3}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.DotProduct mean(n = 4, u2 = fill(0.25, 4)) annotation(Placement(transformation(origin = {60, 0}, extent = {{-10, -10}, {10, 10}})));
  output Real decision = mean.y;
equation
  connect(gates.y, caps.u) annotation(Line(points = {{-49, 3}, {-31, 3}}));
  connect(caps.y, opinions.u) annotation(Line(points = {{-9, 3}, {9, 3}}));
  connect(opinions.y, mean.u1) annotation(Line(points = {{31, 3}, {49, 3}}));
  annotation(experiment(StopTime = 10));
end DecisionMaking;
