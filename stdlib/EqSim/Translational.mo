within EqSim;
package Translational "Motion along a line"
  connector Joint "A point that moves"
    Units.Length s "Position";
    flow Units.Force f "On the component, towards greater positions";
  end Joint;

  partial model Link "Has no mass, and pulls its two ends together"
    Joint a, b;
    Units.Length length "Of b beyond a";
    Units.Force tension;
  equation
    length = b.s - a.s;
    b.f = tension;
    a.f = -tension;
  end Link;

  model Wall "Does not move"
    parameter Units.Length s = 0 "Position";
    Joint joint;
  equation
    joint.s = s;
  end Wall;

  model Mass "A point mass"
    parameter Units.Mass m(start = 1);
    Joint joint;
    Units.Length s "Position";
    Units.Velocity v;
  equation
    s = joint.s;
    der(s) = v;
    m * der(v) = joint.f;
  end Mass;

  model Spring "Obeys Hooke's law"
    extends Link;
    parameter Units.Stiffness k(start = 1);
    parameter Units.Length restLength = 0;
  equation
    tension = k * (length - restLength);
  end Spring;

  model Damper "Resists in proportion to speed"
    extends Link;
    parameter Units.Damping d(start = 1);
  equation
    tension = d * der(length);
  end Damper;

  model ConstantForce "Pushes what it is joined to towards greater positions"
    parameter Units.Force F(start = 1);
    Joint joint;
  equation
    joint.f = -F;
  end ConstantForce;
end Translational;
