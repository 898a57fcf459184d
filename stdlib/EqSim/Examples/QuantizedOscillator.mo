within EqSim.Examples;
model QuantizedOscillator "An oscillator, a damped one and an exponential delay, each made of quantised integrators"
  model Pair "x' = rate y and y' = -rate x - damping y, from x = 100"
    parameter Real quantum(min = 0), rate, damping;
    Events.Devs.QuantisedIntegrator x(quantum = quantum, y0 = 100), y(quantum = quantum);
    Events.Devs.InstantFunction xSlope(weights = {rate}), ySlope(weights = {-rate, -damping});
  equation
    connect(y.y, xSlope.u[1]);
    connect(xSlope.y, x.u);
    connect(x.y, ySlope.u[1]);
    connect(y.y, ySlope.u[2]);
    connect(ySlope.y, y.u);
  end Pair;

  parameter Real quantum(min = 0) = 1;
  parameter Real rate = 0.05;
  Pair free(quantum = quantum, rate = rate, damping = 0) annotation(Placement(transformation(origin = {-24, 30}, extent = {{-10, -10}, {10, 10}})));
  Pair damped(quantum = quantum, rate = rate, damping = 0.02) annotation(Placement(transformation(origin = {24, 30}, extent = {{-10, -10}, {10, 10}})));
  Events.Devs.QuantisedIntegrator lag(quantum = quantum) annotation(Placement(transformation(origin = {-24, -10}, extent = {{-10, -10}, {10, 10}})));
  Events.Devs.InstantFunction lagSlope(value = rate * (100 - lagSlope.x[1])) annotation(Placement(transformation(origin = {24, -10}, extent = {{-10, -10}, {10, 10}})));
  output Real circling = free.x.q, fading = damped.x.q, delayed = lag.q;
equation
  connect(lag.y, lagSlope.u[1]) annotation(Line(points = {{-14, -10}, {14, -10}}, color = {190, 90, 0}));
  connect(lagSlope.y, lag.u) annotation(Line(points = {{34, -10}, {38, -10}, {38, -26}, {-38, -26}, {-38, -10}, {-34, -10}}, color = {190, 90, 0}));

  assert(abs(circling - 100 * cos(rate * time)) < sqrt(2) * quantum * (1 + rate * time), "The oscillator has left its error bound");
  assert(abs(delayed - 100 * (1 - exp(-rate * time))) < 2 * quantum, "The delay has left its error bound");
  annotation(experiment(StopTime = 250));
end QuantizedOscillator;
