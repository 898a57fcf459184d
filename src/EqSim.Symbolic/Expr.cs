namespace EqSim.Symbolic;

/// <summary>What occurs anywhere in an expression, so that a pass can skip what does not concern it.</summary>
[Flags]
public enum Contents : byte
{
    None = 0,
    Variable = 1,
    Time = 2,
    Call = 4,
    ImpureCall = 8,
    Der = 16,

    /// <summary>pre, initial, terminal, sample, delay, homotopy or an event.</summary>
    HybridOperator = 32,

    /// <summary>An operation that is undefined for some arguments.</summary>
    PartialOperation = 64,
    Power = 128,
}

/// <summary>An immutable node of a scalar expression. Within one pool, equal expressions are the same object.</summary>
public sealed class Expr
{
    internal Expr(ExprPool pool, int id, Op op, double value, Expr[] arguments, Contents contents)
    {
        Pool = pool;
        Id = id;
        Op = op;
        Value = value;
        Arguments = arguments;
        Contents = contents;
    }

    public ExprPool Pool { get; }

    /// <summary>Counts from zero in order of creation, so it exceeds the id of every argument.</summary>
    public int Id { get; }

    public Op Op { get; }

    public Contents Contents { get; }

    /// <summary>The value of a constant, or the handle of a text.</summary>
    public double Value { get; }

    /// <summary>The number of a variable, or of an output.</summary>
    public int Index => (int)Value;

    /// <summary>The function of a <see cref="Op.Call"/>.</summary>
    public Callable Function => Pool.FunctionAt(Index);

    /// <summary>Shared with the pool: never write to it.</summary>
    public Expr[] Arguments { get; }

    public bool IsConstant => Op == Op.Constant;

    public bool IsZero => Is(0);

    /// <summary>A call with so many arguments that they must not be walked again for each of its outputs.</summary>
    public bool IsWideCall => Arguments.Length > 64;

    /// <summary>For <see cref="NodeIndex"/>: the id of the last node that is listed under this one, or zero.</summary>
    internal int LastUser { get; set; }

    /// <summary>The id of the node before this one in such a list, or zero.</summary>
    internal int PreviousUser { get; set; }

    internal byte ListedUsers { get; set; }

    public Expr this[int argument] => Arguments[argument];

    public static Expr operator +(Expr left, Expr right) => left.Pool.Apply(Op.Add, left, right);

    public static Expr operator -(Expr left, Expr right) => left.Pool.Apply(Op.Subtract, left, right);

    public static Expr operator *(Expr left, Expr right) => left.Pool.Apply(Op.Multiply, left, right);

    public static Expr operator /(Expr left, Expr right) => left.Pool.Apply(Op.Divide, left, right);

    public static Expr operator *(double left, Expr right) => right.Pool.Constant(left) * right;

    public static Expr operator -(Expr operand) => operand.Pool.Apply(Op.Negate, operand);

    public static Expr operator !(Expr operand) => operand.Pool.Apply(Op.Not, operand);

    public static Expr operator &(Expr left, Expr right) => left.Pool.Apply(Op.And, left, right);

    public static Expr operator |(Expr left, Expr right) => left.Pool.Apply(Op.Or, left, right);

    public bool Is(double constant) => Op == Op.Constant && Value == constant;

    public bool Has(Contents any) => (Contents & any) != 0;

    public override int GetHashCode() => Id;

    public override bool Equals(object? obj) => ReferenceEquals(this, obj);

    public override string ToString() => ExprPrinter.Print(this, index => FormattableString.Invariant($"v{index}"));
}
