within EqSim.Examples;
model MultiRateControl "A fast loop holds the flow into a tank, and a slow one its level"
  parameter Units.Time fast = 0.125, slow = 1;
  parameter Real wanted = 4;
  Blocks.Discrete.ZeroOrderHold levelError(period = slow, u = wanted - level) annotation(Placement(transformation(origin = {-50, 23}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Discrete.Integrator resetAction(period = slow) annotation(Placement(transformation(origin = {-6, 4}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Maths.Sum wantedFlow(signs = {1, 0.25}) annotation(Placement(transformation(origin = {40, 20}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Discrete.Integrator command(period = fast, method = Blocks.Discrete.Method.backward, u = 2 * (wantedFlow.y - inflow)) annotation(Placement(transformation(origin = {-6, -34}, extent = {{-10, -10}, {10, 10}})));
  Blocks.Continuous.TransferFunction pump(denominator = {0.2, 1}) annotation(Placement(transformation(origin = {40, -34}, extent = {{-10, -10}, {10, 10}})));
  output Real inflow = pump.y, level(start = 1, fixed = true);
equation
  connect(levelError.y, resetAction.u) annotation(Line(points = {{-39, 23}, {-28, 23}, {-28, 4}, {-17, 4}}));
  connect(levelError.y, wantedFlow.u1) annotation(Line(points = {{-39, 23}, {29, 23}}));
  connect(resetAction.y, wantedFlow.u2) annotation(Line(points = {{5, 4}, {18, 4}, {18, 17}, {29, 17}}));
  connect(command.y, pump.u) annotation(Line(points = {{5, -34}, {29, -34}}));
  4 * der(level) = inflow - sqrt(level);
  annotation(experiment(StopTime = 40), Documentation(info = "The outflow follows Torricelli's law, so the tank must not run dry. At rest the inflow is sqrt(wanted)."));
end MultiRateControl;
