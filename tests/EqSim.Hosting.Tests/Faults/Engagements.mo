package Engagements "Standard shafts and masses that are joined during the run"
  import Modelica.Mechanics.{Rotational, Translational};

  partial model TwoShafts
    Rotational.Components.Inertia fast(J = 1, phi(start = 0, fixed = true), w(start = 10, fixed = true));
    Rotational.Components.Inertia slow(J = 3, phi(start = 0, fixed = true), w(start = 2, fixed = true));
  equation
    when terminal() then assert(abs(fast.w - 4) + abs(slow.w - 4) < 1e-6, "angular momentum is shared"); end when;
  end TwoShafts;

  model ClutchThatReappears
    extends TwoShafts;
    dynamic Rotational.Components.Clutch clutch(fn_max = 20, f_normalized = 1) if time < 0.25 or time > 2;
  equation
    connect(fast.flange_b, clutch.flange_a);
    connect(clutch.flange_b, slow.flange_a);
    annotation(experiment(StopTime = 4));
  end ClutchThatReappears;

  model LockedShafts
    extends TwoShafts;
    dynamic EqSim.Rotational.Lock lock if time > 1;
  equation
    connect(fast.flange_b, lock.a);
    connect(lock.b, slow.flange_a);
    when terminal() then assert(abs(fast.phi - slow.phi - 8) < 1e-6, "the angle of the instant stays"); end when;
    annotation(experiment(StopTime = 4));
  end LockedShafts;

  model LockedMasses
    Translational.Components.Mass fast(m = 1, s(start = 0, fixed = true), v(start = 10, fixed = true));
    Translational.Components.Mass slow(m = 3, s(start = 0, fixed = true), v(start = 2, fixed = true));
    dynamic EqSim.Translational.Lock lock if time > 1;
  equation
    connect(fast.flange_b, lock.a);
    connect(lock.b, slow.flange_a);
    when terminal() then assert(abs(fast.s - 14) + abs(slow.s - 6) < 1e-6, "both go on at 4 m/s"); end when;
    annotation(experiment(StopTime = 2));
  end LockedMasses;
end Engagements;
