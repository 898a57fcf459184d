within EqSim;
package Translational "Motion along a line"
  connector Joint "A point that moves"
    Units.Length s "Position";
    flow Units.Force f "On the component, towards greater positions";
    annotation(Icon(graphics = {Ellipse(extent = {{-100, -100}, {100, 100}}, fillColor = {0, 140, 70}, fillPattern = FillPattern.Solid)}));
  end Joint;

  partial model Link "Has no mass, and pulls its two ends together"
    extends Signals.Named;
    Joint a annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Joint b annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
    Units.Length length "Of b beyond a";
    Units.Force tension;
  equation
    length = b.s - a.s;
    b.f = tension;
    a.f = -tension;
    annotation(Icon(graphics = {Line(points = {{-90, 0}, {-50, 0}}), Line(points = {{50, 0}, {90, 0}})}));
  end Link;

  model Wall "Does not move"
    parameter Units.Length s = 0 "Position";
    Joint joint annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
  equation
    joint.s = s;
    annotation(Icon(graphics = {Line(points = {{0, 0}, {0, -40}}), Rectangle(extent = {{-60, -40}, {60, -55}})}));
  end Wall;

  model Mass "A point mass"
    extends Signals.Named;
    parameter Units.Mass m(start = 1);
    Joint joint annotation(Placement(transformation(extent = {{-10, -10}, {10, 10}})));
    Units.Length s "Position";
    Units.Velocity v;
  equation
    s = joint.s;
    der(s) = v;
    m * der(v) = joint.f;
    annotation(Icon(graphics = {Rectangle(extent = {{-50, -40}, {50, 40}})}));
  end Mass;

  model Spring "Obeys Hooke's law"
    extends Link;
    parameter Units.Stiffness k(start = 1);
    parameter Units.Length restLength = 0;
  equation
    tension = k * (length - restLength);
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {-40, 25}, {-20, -25}, {0, 25}, {20, -25}, {40, 25}, {50, 0}})}));
  end Spring;

  model Damper "Resists in proportion to speed"
    extends Link;
    parameter Units.Damping d(start = 1);
  equation
    tension = d * der(length);
    annotation(Icon(graphics = {Line(points = {{30, 25}, {-50, 25}, {-50, -25}, {30, -25}}), Line(points = {{50, 0}, {0, 0}, {0, 20}, {0, -20}})}));
  end Damper;

  model ConstantForce "Pushes what it is joined to towards greater positions"
    extends Signals.Named;
    parameter Units.Force F(start = 1);
    Joint joint annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    joint.f = -F;
    annotation(Icon(graphics = {Line(points = {{-60, 0}, {90, 0}, {60, 15}, {60, -15}, {90, 0}})}));
  end ConstantForce;

  model Friction "Dry friction between two things. Its loads are forces"
    extends Link;
    extends Laws.DryFriction;
  equation
    speed = der(length);
    tension = load;
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {-50, 8}, {35, 8}}), Line(points = {{50, 0}, {50, -8}, {-35, -8}})}));
  end Friction;

  model Latch "While closed, its ends keep their distance"
    extends Link;
    Signals.BooleanInput closed annotation(Placement(transformation(extent = {{-10, 90}, {10, 110}})));
  equation
    dynamic if closed then der(length) = 0; else tension = 0; end if;
    annotation(Icon(graphics = {Line(points = {{-50, 0}, {45, 35}})}),
      Documentation(info = "Masses that it joins share their momentum at once."));
  end Latch;

  model Lock "Its ends move as one, at whatever distance it finds between them"
    extends Link;
  equation
    der(length) = 0;
    annotation(Icon(graphics = {Rectangle(extent = {{-50, -25}, {50, 25}}), Line(points = {{0, -25}, {0, 25}})}),
      Documentation(info = "Declare it as a dynamic component to join masses that are apart. They share their momentum at once."));
  end Lock;

  model ControlledForce "Pushes with a force that follows a signal"
    extends Signals.Named;
    Signals.RealInput F(unit = "N") annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Joint joint annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    joint.f = -F;
    annotation(Icon(graphics = {Line(points = {{-60, 0}, {90, 0}, {60, 15}, {60, -15}, {90, 0}})}));
  end ControlledForce;

  model ControlledSpeed "Moves what it is joined to at a speed that follows a signal"
    extends Signals.Named;
    Signals.RealInput v(unit = "m/s") annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Joint joint annotation(Placement(transformation(extent = {{90, -10}, {110, 10}})));
  equation
    der(joint.s) = v;
    annotation(Icon(graphics = {Line(points = {{-60, 0}, {90, 0}, {60, 15}, {60, -15}, {90, 0}}), Ellipse(extent = {{-50, -50}, {50, 50}})}));
  end ControlledSpeed;

  model MotionSensor "Ideal: takes no force"
    extends Signals.Named;
    Joint joint annotation(Placement(transformation(extent = {{-110, -10}, {-90, 10}})));
    Signals.RealOutput s(unit = "m") annotation(Placement(transformation(extent = {{90, 20}, {110, 40}})));
    Signals.RealOutput v(unit = "m/s") annotation(Placement(transformation(extent = {{90, -40}, {110, -20}})));
  equation
    joint.f = 0;
    s = joint.s;
    v = der(s);
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "s")}));
  end MotionSensor;

  model ForceSensor "Ideal: does not stretch"
    extends Link;
    Signals.RealOutput F(unit = "N") "The tension" annotation(Placement(transformation(extent = {{-10, -110}, {10, -90}})));
  equation
    length = 0;
    F = tension;
    annotation(Icon(graphics = {Ellipse(extent = {{-50, -50}, {50, 50}}), Text(extent = {{-35, -25}, {35, 25}}, textString = "F")}));
  end ForceSensor;
end Translational;
