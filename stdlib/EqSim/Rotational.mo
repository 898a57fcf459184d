within EqSim;
package Rotational "Motion about a fixed axis"
  connector Shaft "An end that turns"
    Units.Angle phi;
    flow Units.Torque tau "On the component, towards greater angles";
    annotation(Icon(graphics = {Ellipse(extent = {{-100, -100}, {100, 100}}, fillColor = {110, 110, 110}, fillPattern = FillPattern.Solid)}));
  end Shaft;

  partial model Link "Has no inertia, and turns its two ends towards each other"
    extends Signals.Named;
    Shaft a annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Shaft b annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
    Units.Angle twist "Of b beyond a";
    Units.Torque torque;
  equation
    twist = b.phi - a.phi;
    b.tau = torque;
    a.tau = -torque;
    annotation(Icon(graphics = {Line(points = {{-90, 0}, {-50, 0}}), Line(points = {{50, 0}, {90, 0}})}));
  end Link;

  model Housing "Does not turn"
    parameter Units.Angle phi = 0;
    Shaft shaft annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
  equation
    shaft.phi = phi;
    annotation(Icon(graphics = {Line(points = {{0, 0}, {0, -40}}), Rectangle(extent = {{-60, -40}, {60, -55}})}));
  end Housing;

  model Inertia "A rigid rotor"
    extends Signals.Named;
    parameter Units.Inertia J(start = 1);
    Shaft shaft annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
    Units.Angle phi;
    Units.AngularVelocity w;
  equation
    phi = shaft.phi;
    der(phi) = w;
    J * der(w) = shaft.tau;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}})}));
  end Inertia;

  model Spring "Obeys Hooke's law"
    extends Link;
    parameter Units.TorsionStiffness k(start = 1);
    parameter Units.Angle restTwist = 0;
  equation
    torque = k * (twist - restTwist);
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {-40, 25}, {-20, -25}, {0, 25}, {20, -25}, {40, 25}, {50, 0}})}));
  end Spring;

  model Damper "Resists in proportion to speed"
    extends Link;
    parameter Units.TorsionDamping d(start = 1);
  equation
    torque = d * der(twist);
    annotation(Icon(graphics = {Line(points = {{30, 25}, {-50, 25}, {-50, -25}, {30, -25}}), Line(points = {{50, 0}, {0, 0}, {0, 20}, {0, -20}})}));
  end Damper;

  model Friction "Dry friction, as in a bearing or a slipping clutch. Its loads are torques"
    extends Link;
    extends Laws.DryFriction;
  equation
    speed = der(twist);
    torque = load;
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {-50, 8}, {35, 8}}), Line(points = {{50, 0}, {50, -8}, {-35, -8}})}));
  end Friction;

  model Clutch "While closed, its ends turn as one"
    extends Link;
    Signals.BooleanInput closed annotation(Placement(transformation(extent = {{-10, 90}, {10, 110}})));
  equation
    dynamic if closed then der(twist) = 0; else torque = 0; end if;
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {-10, 0}, {-10, 40}, {-10, -40}}), Line(points = {{50, 0}, {10, 0}, {10, 40}, {10, -40}})}),
      Documentation(info = "Rotors that it joins share their angular momentum at once."));
  end Clutch;

  model Lock "Its ends turn as one, at whatever angle it finds between them"
    extends Link;
  equation
    der(twist) = 0;
    annotation(Icon(graphics = {Rectangle(extent = {{-50, -25}, {50, 25}}), Line(points = {{0, -25}, {0, 25}})}),
      Documentation(info = "Declare it as a dynamic component to join shafts that are spinning. They share their angular momentum at once."));
  end Lock;

  model Gear "Has no loss, play or inertia, and a housing that does not turn"
    extends Signals.Named;
    parameter Real ratio(start = 1) "Turns of a for each turn of b";
    Shaft a annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Shaft b annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    a.phi = ratio * b.phi;
    ratio * a.tau + b.tau = 0;
    annotation(Icon(graphics = {Ellipse(extent = {{-90, -30}, {-30, 30}}), Ellipse(extent = {{-30, -60}, {90, 60}})}));
  end Gear;

  model ConstantTorque "Turns what it is joined to towards greater angles"
    extends Signals.Named;
    parameter Units.Torque T(start = 1);
    Shaft shaft annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    shaft.tau = -T;
    annotation(Icon(graphics = {Line(points = {{-60, 0}, {90, 0}, {60, 15}, {60, -15}, {90, 0}})}));
  end ConstantTorque;

  model ControlledTorque "Turns with a torque that follows a signal"
    extends Signals.Named;
    Signals.RealInput T(unit = "N.m") annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Shaft shaft annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    shaft.tau = -T;
    annotation(Icon(graphics = {Line(points = {{-60, 0}, {90, 0}, {60, 15}, {60, -15}, {90, 0}})}));
  end ControlledTorque;

  model ControlledSpeed "Turns what it is joined to at a speed that follows a signal"
    extends Signals.Named;
    Signals.RealInput w(unit = "rad/s") annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Shaft shaft annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    der(shaft.phi) = w;
    annotation(Icon(graphics = {Line(points = {{-60, 0}, {90, 0}, {60, 15}, {60, -15}, {90, 0}}), Ellipse(extent = {{-50, -50}, {50, 50}})}));
  end ControlledSpeed;

  model MotionSensor "Ideal: takes no torque"
    extends Signals.Named;
    Shaft shaft annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Signals.RealOutput phi(unit = "rad") annotation(Placement(transformation(extent = {{90, 20}, {110, 40}})));
    Signals.RealOutput w(unit = "rad/s") annotation(Placement(transformation(extent = {{90, -40}, {110, -20}})));
  equation
    shaft.tau = 0;
    phi = shaft.phi;
    w = der(phi);
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "phi")}));
  end MotionSensor;

  model TorqueSensor "Ideal: does not twist"
    extends Link;
    Signals.RealOutput T(unit = "N.m") "With which b drives a" annotation(Placement(transformation(extent = {{-10, -110}, {10, -90}})));
  equation
    twist = 0;
    T = torque;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "T")}));
  end TorqueSensor;
end Rotational;
