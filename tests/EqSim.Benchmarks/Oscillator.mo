model Oscillator "Of Duffing, with damping"
  parameter Real k = 1, d = 0.3;
  Real x(start = 1, fixed = true), v(start = 0, fixed = true);
equation
  der(x) = v;
  der(v) = -k*x - x^3 - d*v;
  annotation(experiment(StopTime = 10, Tolerance = 1e-6));
end Oscillator;
