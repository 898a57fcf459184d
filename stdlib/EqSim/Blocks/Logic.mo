within EqSim.Blocks;
package Logic "Truth values and bits. ToReal and ToBoolean join them to real signals"
  type Gate = enumeration(and_, or_, not_ "Of the first input", xor "An odd number are true", nand, nor);
  type Relation = enumeration(equal, notEqual, less, lessOrEqual, greater, greaterOrEqual);
  type OnBits = enumeration(and_, or_, xor, not_, shiftLeft, shiftRight "Keeps the sign");

  block Logical
    extends Bases.Block(caption = "and or");
    parameter Gate gate = Gate.and_ annotation(Evaluate = true);
    parameter Integer n(min = 1) = if gate == Gate.not_ then 1 else 2;
    Signals.BooleanInput u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.BooleanOutput y annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  protected
    Integer count = sum(if bit then 1 else 0 for bit in u);
  equation
    y = if gate == Gate.and_ then count == n
      elseif gate == Gate.or_ then count > 0
      elseif gate == Gate.not_ then not u[1]
      elseif gate == Gate.xor then mod(count, 2) == 1
      elseif gate == Gate.nand then count < n
      else count == 0;
  end Logical;

  block Relational
    extends Bases.Block(caption = "< = >");
    parameter Relation relation = Relation.equal annotation(Evaluate = true);
    Signals.RealInput u1 annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.RealInput u2 annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Signals.BooleanOutput y annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  equation
    y = if relation == Relation.equal then u1 >= u2 and u1 <= u2
      elseif relation == Relation.notEqual then u1 < u2 or u1 > u2
      elseif relation == Relation.less then u1 < u2
      elseif relation == Relation.lessOrEqual then u1 <= u2
      elseif relation == Relation.greater then u1 > u2
      else u1 >= u2;
  end Relational;

  block CombinatorialLogic "The row of a table that its inputs name, as a binary number with the highest bit first"
    extends Bases.Block(caption = "truth table");
    parameter Integer n(min = 1) = 2;
    parameter Real table[integer(2 ^ n), :] = [0; 0; 0; 1];
    Signals.BooleanInput u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealOutput y[size(table, 2)] = table[1 + sum(if u[k] then integer(2 ^ (n - k)) else 0 for k in 1:n), :] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end CombinatorialLogic;

  function onBits "Works on two's complements"
    input OnBits operation;
    input Integer a, b, bits;
    output Integer y = 0;
  protected
    Integer set;
  algorithm
    if operation == OnBits.not_ then
      y := -a - 1;
    elseif operation == OnBits.shiftLeft or operation == OnBits.shiftRight then
      assert(b >= 0, "A shift must not be negative");
      y := integer(a * 2 ^ (if operation == OnBits.shiftLeft then b else -b));
    else
      // Bit 53 and all above it are the sign.
      for k in 0:53 loop
        set := mod(integer(a / 2 ^ k), 2) + mod(integer(b / 2 ^ k), 2);
        if set == 2 and operation <> OnBits.xor or set == 1 and operation <> OnBits.and_ then
          y := y + integer(if k < 53 then 2 ^ k else -2 ^ k);
        end if;
      end for;
    end if;
    y := y - integer(2 ^ bits * floor(y / 2 ^ bits + 0.5));
    assert(max(abs({a, b, y})) < 2 ^ 53, "A real signal cannot hold all bits of so large a number");
  end onBits;

  block Bitwise "Takes the whole part of its input as a signed integer"
    extends Bases.Unary(caption = "bits", y = onBits(operation, integer(div(u, 1)), operand, bits));
    parameter OnBits operation = OnBits.and_;
    parameter Integer operand = 10;
    parameter Integer bits(min = 1, max = 64) = 64;
  end Bitwise;

  block ManualSwitch
    extends Bases.Block(caption = "manual");
    input Boolean takesSecond = false annotation(__EqSim_manual = true);
    Signals.BooleanInput u1 annotation(Placement(transformation(extent = {{-120, 20}, {-100, 40}})));
    Signals.BooleanInput u2 annotation(Placement(transformation(extent = {{-120, -40}, {-100, -20}})));
    Signals.BooleanOutput y = if takesSecond then u2 else u1 annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end ManualSwitch;

  block MultiportSwitch "Passes the input that the whole part of its control names, from one"
    extends Bases.Block(caption = "u[k]");
    parameter Integer n(min = 1) = 2;
    Signals.BooleanInput u[n] annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.RealInput control annotation(Placement(transformation(origin = {0, -65}, extent = {{-10, -10}, {10, 10}}, rotation = 90)));
    Signals.BooleanOutput y = u[integer(control)] annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end MultiportSwitch;

  block ToReal "One for true, and zero for false"
    extends Bases.Source(caption = "0 1", y = if u then 1 else 0);
    Signals.BooleanInput u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
  end ToReal;

  block ToBoolean "True unless its input is zero"
    extends Bases.Block(caption = "u <> 0");
    Signals.RealInput u annotation(Placement(transformation(extent = {{-120, -10}, {-100, 10}})));
    Signals.BooleanOutput y = u > 0 or u < 0 annotation(Placement(transformation(extent = {{100, -10}, {120, 10}})));
  end ToBoolean;
end Logic;
