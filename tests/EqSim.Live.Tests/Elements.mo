package Elements "What random networks are drawn from. A port is a voltage with its current, or a position with its force"
  connector Port
    Real e;
    flow Real f;
  end Port;

  partial model Series
    parameter Real k = 1, x0 = 0, at = 0.5;
    Port a, b;
  equation
    a.f + b.f = 0;
  end Series;

  partial model Shunt
    parameter Real k = 1, x0 = 0, at = 0.5;
    Port a;
  end Shunt;

  model Conductor extends Series; equation a.f = k*(a.e - b.e); end Conductor;
  model Cubic extends Series; equation a.f = k*(a.e - b.e) + (a.e - b.e)^3; end Cubic;
  model Offset extends Series; equation b.e = a.e + 0.25; end Offset;

  model Coil
    extends Series;
    Real i(start = 0, fixed = true) = a.f;
  equation
    der(i) + i = k*(a.e - b.e);
  end Coil;

  model Damper
    extends Series;
    Real stretch = a.e - b.e;
  equation
    a.f = k*stretch + 0.5*der(stretch);
  end Damper;

  model RelativeDamper
    extends Series;
    Real stretch(stateSelect = StateSelect.prefer) = a.e - b.e;
    Real rate(stateSelect = StateSelect.prefer) = der(stretch);
  equation
    a.f = k*stretch + 0.5*rate;
  end RelativeDamper;

  model Fuse
    extends Series;
  equation
    dynamic if time > at then a.f = 0; else a.e - b.e = a.f/k; end if;
  end Fuse;

  model FusedCoil
    extends Series;
    Real i(start = 0) = a.f;
  equation
    dynamic if time > at and time < at + 0.3 then i = 0; else der(i) + i = k*(a.e - b.e); end if;
  end FusedCoil;

  model Contact
    parameter Real k = 1, x0 = 0, at = 0.5;
    Port a, b;
    Conductor leak(k = k);
    Wire wire;
  equation
    connect(a, leak.a);
    connect(leak.b, b);
    connect(a, wire.a);
    dynamic if time > at and time < at + 0.3 then connect(wire.b, leak.b); end if;
  end Contact;

  model Wire extends Series; equation a.e = b.e; end Wire;

  model Leak extends Shunt; equation a.f = k*a.e; end Leak;
  model Drive extends Shunt; equation a.f = 0.3*a.e - k*cos(3*time); end Drive;
  model Push extends Shunt; equation a.f = -k; end Push;
  model Level extends Shunt; equation a.e = 0.2*sin(2*time); end Level;

  model Store
    extends Shunt;
    Real e(start = x0, fixed = true) = a.e;
  equation
    a.f = k*der(e);
  end Store;

  model WeakStore "It has no start value of its own"
    extends Shunt;
    Real e = a.e;
  equation
    a.f = k*der(e);
  end WeakStore;

  model Mass
    extends Shunt;
    Real s = a.e, v(start = x0, fixed = true) = der(s);
  equation
    a.f = k*der(v);
  end Mass;

  model Brake "It stops its flange for a while"
    extends Shunt;
    Real v = der(a.e);
  equation
    dynamic if time > at and time < at + 0.3 then v = 0; else a.f = 0.1*v; end if;
  end Brake;

  model Rectifier
    extends Series;
    Real s;
    Boolean blocks = s < 0;
  equation
    a.e - b.e = if blocks then s else s/k;
    a.f = if blocks then 0.01*s else s;
  end Rectifier;

  model Sampler "It counts its ticks, and holds its port's value"
    extends Shunt;
    Integer ticks(start = 0, fixed = true);
    discrete Real held(start = 0, fixed = true);
  equation
    a.f = 0.1*held;
    when sample(0.013, 0.171) then
      ticks = pre(ticks) + 1;
      held = pre(a.e);
    end when;
  end Sampler;

  model Echo
    extends Shunt;
    Real age(start = 0, fixed = true);
  equation
    der(age) = k;
    a.f = delay(age, 0.2);
  end Echo;

  model Watch "It counts how often its port rises through a level"
    extends Shunt;
    Integer count(start = 0, fixed = true);
  equation
    a.f = 0;
    when a.e > 0.3137 then count = pre(count) + 1; end when;
  end Watch;

  model Flywheel "It takes the position that it meets"
    extends Shunt;
    Real v(start = x0, fixed = true) = der(a.e);
  equation
    a.f = k*der(v);
  end Flywheel;

  model Lock extends Series; Real gap = a.e - b.e; equation der(gap) = 0; end Lock;

  model Clutch
    extends Series;
  equation
    dynamic if time > at and time < at + 0.45 then der(a.e) = der(b.e); else a.f = 0; end if;
  end Clutch;

  model Gearbox
    parameter Real k = 1, x0 = 0, at = 0.5;
    Port a, b;
    Real va = der(a.e), vb = der(b.e);
  equation
    dynamic if time < at then a.f = 0; b.f = 0;
    elseif time < at + 0.3 then va = 2*vb; 2*a.f + b.f = 0;
    else va = k*vb; k*a.f + b.f = 0;
    end if;
  end Gearbox;

  model Breaker
    parameter Real k = 1, x0 = 0, at = 0.5;
    Port a, b;
  equation
    dynamic if time > at and time < at + 0.45 then connect(a, b); else a.f = 0; b.f = 0; end if;
  end Breaker;

  model Valve "Its mode follows the states, within one that follows the time"
    extends Series;
    Boolean open(start = false, fixed = true);
  equation
    when a.e > b.e + 0.1137 then open = true; elsewhen a.e < b.e + 0.02 then open = false; end when;
    dynamic if time > at then
      dynamic if open then a.e - b.e - 0.0137 = a.f/k + a.f^3; else a.f = 0; end if;
    else
      a.f = k*(a.e - b.e);
    end if;
  end Valve;

  model Limiter "A plain if-equation with a state in one branch"
    extends Shunt;
    Real x(start = x0, fixed = true);
  equation
    a.f = 0.2*(a.e - x);
    if time > at + 0.06 and time < at + 0.3 then x = 0.5*a.e; else der(x) = a.f; end if;
  end Limiter;

  model Counter "It has clauses in its branches"
    extends Shunt;
    Real x(start = 0, fixed = true);
    Integer teeth(start = 0, fixed = true), starts(start = 0, fixed = true);
  equation
    a.f = 0.1*a.e + 0.1*teeth;
    when initial() then starts = pre(starts) + 1; end when;
    dynamic if time > at + 0.07 then
      der(x) = 1;
      when x > 0.2137 then teeth = pre(teeth) + 1; reinit(x, 0); end when;
      assert(x < 0.3 or time > 0, "never");
    else
      x = 0.1*time;
      teeth = 0;
      assert(time < at + 0.08, "only while its branch is active");
    end if;
  end Counter;
end Elements;
