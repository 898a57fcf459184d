package ExternalCode "A model's own C"
  function next "Not marked, and so impure. It has a counter for each user"
    input Integer counter;
    output Integer n;
  external "C" n = next_of(counter) annotation(Include = "int next_of(int i) { static int n[16]; return ++n[i]; }");
  end next;

  function wrapped
    input Integer counter;
    output Integer n = next(counter);
  end wrapped;

  function skipping "Drops a result"
    input Integer counter;
    output Integer n;
  algorithm
    n := next(counter);
    n := next(counter);
  end skipping;

  model EachCallIsMade
    parameter Integer p = next(0), q = next(0);
    Integer a(start = 0, fixed = true), b(start = 0, fixed = true), c(start = 0, fixed = true);
    Integer d(start = 0, fixed = true), e(start = 0, fixed = true), v[3](each start = 0, each fixed = true);
  algorithm
    when sample(0.1, 0.3) then
      a := wrapped(1);
      c := skipping(1);
      b := wrapped(1);
      v := {next(2) for i in 1:3};
    end when;
  equation
    when sample(0.1, 0.3) then
      d = next(3);
      e = wrapped(3);
    end when;
    when terminal() then
      assert(p + q == 3 and a == 9 and c == 11 and b == 12 and v[1] == 7 and v[3] == 9, "calls are merged or out of order");
      assert(abs(d - e) == 1 and d + e == 11, "the equations take " + String(d) + " and " + String(e));
    end when;
    annotation(experiment(StopTime = 0.9));
  end EachCallIsMade;

  model StateIsSeen "A call without varying arguments follows what another call has set"
    function set
      input Real gain;
    external "C" set_gain(gain) annotation(Include = "static double g; void set_gain(double x) { g = x; } double get_gain(void) { return g; }");
    end set;
    function get
      output Real gain;
    external "C" gain = get_gain() annotation(Include = "static double g; void set_gain(double x) { g = x; } double get_gain(void) { return g; }");
    end get;
    Real x(start = 0, fixed = true);
  initial algorithm
    set(1);
  equation
    der(x) = get();
    when time > 0.5 then
      set(3);
    end when;
    when terminal() then
      assert(abs(x - 2) < 1e-5, "x is " + String(x));
    end when;
    annotation(experiment(StopTime = 1));
  end StateIsSeen;

  model StoreThenRead "Calls on one object are made in order, also with assertions and relations among them"
    class Cell
      extends ExternalObject;
      function constructor
        output Cell cell;
      external "C" cell = cell_new() annotation(Include = "#include <stdlib.h>\nvoid* cell_new(void) { return calloc(1, sizeof(double)); }");
      end constructor;
      function destructor
        input Cell cell;
      external "C" cell_free(cell) annotation(Include = "#include <stdlib.h>\nvoid cell_free(void* cell) { free(cell); }");
      end destructor;
    end Cell;
    function swap
      input Cell cell;
      input Real next;
      output Real old;
    external "C" old = cell_swap(cell, next) annotation(Include = "double cell_swap(void* cell, double next) { double old = *(double*)cell; *(double*)cell = next; return old; }");
    end swap;
    Cell cell = Cell();
    Real y;
  algorithm
    y := swap(cell, 3);
    assert(y < 8, "nothing stored is that large");
    y := swap(cell, if time < 0.5 then 5 else 7);
    y := swap(cell, 0);
  equation
    when terminal() then assert(abs(y - 7) < 1e-12, "y is " + String(y)); end when;
    annotation(experiment(StopTime = 1));
  end StoreThenRead;

  model UnmarkedButPure "It is differentiated, solved for, and leaves events and parameter expressions alone"
    function cube
      input Real x;
      output Real y;
    external "C" annotation(Include = "double cube(double x) { return x*x*x; }");
      annotation(derivative = cubeRate);
    end cube;
    function cubeRate
      input Real x, dx;
      output Real dy;
    external "C" annotation(Include = "double cubeRate(double x, double dx) { return 3*x*x*dx; }");
    end cubeRate;
    function half
      input Real x;
      output Real y;
    external "C" annotation(Include = "double half(double x) { return x/2; }");
    end half;
    function scaled
      input Real x, k;
      output Real y = half(k)*x^2;
    end scaled;
    constant Real c = half(3);
    parameter Real k = 4;
    Real y = cube(time) + scaled(time, k) + half(k)*time + c;
    Real root(start = half(k));
    Real late = delay(time, half(k)/10);
    Real a, b;
    Boolean isPast;
    discrete Real passed(start = 0, fixed = true), tick(start = 0, fixed = true);
  algorithm
    a := half(time);
    isPast := a > 0.123;
    b := half(a);
  equation
    cube(root) = 8 + time;
    when isPast then
      passed = time;
    end when;
    when sample(0, half(k)/5) then
      tick = time;
    end when;
    assert(abs(der(y) - 3*time^2 - 4*time - 2) < 1e-12 and abs(root^3 - 8 - time) < 1e-6, "a value is wrong");
    when terminal() then
      assert(abs(passed - 0.246) < 1e-8 and abs(tick - 0.8) < 1e-12 and abs(late - 0.8) < 1e-9, "an event is wrong");
    end when;
    annotation(experiment(StopTime = 1));
  end UnmarkedButPure;

  model FamiliarNames "Names that the C library, its headers or the compiler have too"
    pure function f
      input Real x;
      output Real y;
    external "C" y = y1(x, 2) annotation(Library = "ModelicaExternalC", Include = "
      #include \"ModelicaUtilities.h\"
      MODELICA_NORETURN static void refuse(void) MODELICA_NORETURNATTR;
      static void refuse(void) { ModelicaError(\"negative\"); }
      double timezone = 3;
      double fabs(double x) { return 10; }
      double index(double x) { return 100; }
      double y1(double x, int n) { if (x < 0) refuse(); return n*x + timezone + fabs(x) + index(x); }");
    end f;
  equation
    assert(abs(f(time) - 2*time - 113) < 1e-12, "the model's own functions did not run");
    annotation(experiment(StopTime = 1));
  end FamiliarNames;
end ExternalCode;
