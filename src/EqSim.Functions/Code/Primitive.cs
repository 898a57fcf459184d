using EqSim.Execution;
using EqSim.Execution.Values;

namespace EqSim.Functions.Code;

/// <summary>
/// A method of the value library: how the interpreter calls it, how C# does, and how it is differentiated.
/// </summary>
public sealed class Primitive
{
    private const string Library = "global::EqSim.Execution.Values.";

    private Primitive(string template, Linearity linearity, Implementation run)
    {
        Template = template.StartsWith("{0}", StringComparison.Ordinal) ? template : Library + template;
        Linearity = linearity;
        Run = run;
    }

    internal delegate Value Implementation(FunctionContext context, string place, ReadOnlySpan<Value> operands);

    /// <summary>
    /// The call in C#, where {n} is an operand, {n..} the operands from that one on, and {place} the place.
    /// </summary>
    public string Template { get; }

    internal Linearity Linearity { get; }

    internal Implementation Run { get; }

    internal static Primitive Element1 { get; } =
        new("{0}.At({place}, {1})", Linearity.First, (_, at, x) => x[0].Array!.At(at, x[1].Number));

    internal static Primitive Element2 { get; } =
        new("{0}.At({place}, {1}, {2})", Linearity.First, (_, at, x) => x[0].Array!.At(at, x[1].Number, x[2].Number));

    internal static Primitive Element { get; } =
        new("{0}.At({place}, [{1..}])", Linearity.First, (_, at, x) => x[0].Array!.At(at, x.Slice(1)));

    internal static Primitive Slice { get; } =
        new("{0}.Slice({place}, [{1..}])", Linearity.First, (_, at, x) => x[0].Array!.Slice(at, x.Slice(1)));

    internal static Primitive Copy { get; } = new("{0}.Copy()", Linearity.First, (_, _, x) => x[0].Array!.Copy());

    internal static Primitive ZerosLike { get; } =
        new("{0}.ZerosLike()", Linearity.Constant, (_, _, x) => x[0].Array!.ZerosLike());

    internal static Primitive Size { get; } =
        new("{0}.Size({place}, {1})", Linearity.Constant, (_, at, x) => x[0].Array!.Size(at, x[1].Number));

    internal static Primitive RequireSize { get; } =
        new("{0}.RequireSize({place}, {1}, {2})", Linearity.Constant, (_, at, x) =>
            x[0].Array!.RequireSize(at, x[1].Number, x[2].Number)
        );

    internal static Primitive Stack { get; } =
        new("Arrays.Stack({place}, [{0..}])", Linearity.All, (_, at, x) => Arrays.Stack(at, x));

    internal static Primitive Fill { get; } =
        new("Arrays.Fill({place}, {0}, [{1..}])", Linearity.First, (_, at, x) => Arrays.Fill(at, x[0], x.Slice(1)));

    internal static Primitive Concatenate { get; } =
        new("Arrays.Concatenate({place}, {0}, [{1..}])", Linearity.AllButFirst, (_, at, x) =>
            Arrays.Concatenate(at, x[0].Number, x.Slice(1))
        );

    internal static Primitive Reshape { get; } =
        new("Arrays.Reshape({place}, {0..})", Linearity.First, (_, at, x) =>
            Arrays.Reshape(at, x[0], x[1].Number, x[2].Number)
        );

    internal static Primitive Vector { get; } =
        new("Arrays.Vector({place}, {0..})", Linearity.First, (_, at, x) => Arrays.Vector(at, x[0], x[1].Number));

    internal static Primitive RangeCount { get; } =
        new("Arrays.RangeCount({place}, {0..})", Linearity.Constant, (_, at, x) =>
            Arrays.RangeCount(at, x[0].Number, x[1].Number, x[2].Number)
        );

    internal static Primitive Sequence { get; } =
        new("Arrays.Sequence({place}, {0..})", Linearity.FirstTwo, (_, at, x) =>
            Arrays.Sequence(at, x[0].Number, x[1].Number, x[2].Number)
        );

    internal static Primitive Linspace { get; } =
        new("Arrays.Linspace({place}, {0..})", Linearity.FirstTwo, (_, at, x) =>
            Arrays.Linspace(at, x[0].Number, x[1].Number, x[2].Number)
        );

    internal static Primitive Sum { get; } =
        new("Arrays.Sum({0})", Linearity.First, (_, _, x) => Arrays.Sum(x[0].Array!));

    internal static Primitive Dot { get; } =
        new("Matrices.Dot({place}, {0..})", Linearity.Product, (_, at, x) =>
            Matrices.Dot(at, x[0].Array!, x[1].Array!)
        );

    internal static Primitive Product { get; } =
        new("Matrices.Product({place}, {0..})", Linearity.Product, (_, at, x) =>
            Matrices.Product(at, x[0].Array!, x[1].Array!)
        );

    internal static Primitive OuterProduct { get; } =
        new("Matrices.OuterProduct({place}, {0..})", Linearity.Product, (_, at, x) =>
            Matrices.OuterProduct(at, x[0].Array!, x[1].Array!)
        );

    internal static Primitive Cross { get; } =
        new("Matrices.Cross({place}, {0..})", Linearity.Product, (_, at, x) =>
            Matrices.Cross(at, x[0].Array!, x[1].Array!)
        );

    internal static Primitive Transpose { get; } =
        new("Matrices.Transpose({0})", Linearity.First, (_, _, x) => Matrices.Transpose(x[0].Array!));

    internal static Primitive Diagonal { get; } =
        new("Matrices.Diagonal({place}, {0})", Linearity.First, (_, at, x) => Matrices.Diagonal(at, x[0].Array!));

    internal static Primitive Symmetric { get; } =
        new("Matrices.Symmetric({place}, {0})", Linearity.First, (_, at, x) => Matrices.Symmetric(at, x[0].Array!));

    internal static Primitive Skew { get; } =
        new("Matrices.Skew({place}, {0})", Linearity.First, (_, at, x) => Matrices.Skew(at, x[0].Array!));

    internal static Primitive StartPower { get; } =
        new("Matrices.StartPower({place}, {0..})", Linearity.Constant, (_, at, x) =>
            Matrices.StartPower(at, x[0].Array!, x[1].Number)
        );

    internal static Primitive Chain { get; } =
        new("Scalars.Chain({0..})", Linearity.Product, (_, _, x) => Scalars.Chain(x[0].Number, x[1].Number));

    internal static Primitive Position { get; } =
        new("Scalars.Position({place}, {0..})", Linearity.Constant, (_, at, x) =>
            Scalars.Position(at, x[0].Number, x[1].Number)
        );

    internal static Primitive Literal { get; } =
        new("Scalars.Literal({place}, {0..})", Linearity.Constant, (_, at, x) =>
            Scalars.Literal(at, x[0].Number, x[1].Number)
        );

    internal static Primitive Literals { get; } =
        new("Checks.Literals({place}, {0..})", Linearity.Constant, (_, at, x) =>
            Checks.Literals(at, x[0].Array!, x[1].Number)
        );

    internal static Primitive Release { get; } =
        new("Checks.Release(context, {0})", Linearity.Constant, (run, _, x) => Checks.Release(run, x[0].Number));

    internal static Primitive Join { get; } =
        new("Texts.Join(context, {place}, {0..})", Linearity.Constant, (run, at, x) =>
            Texts.Join(run, at, x[0].Number, x[1].Number)
        );

    internal static Primitive JoinEach { get; } =
        new("Texts.JoinEach(context, {place}, {0..})", Linearity.Constant, (run, at, x) =>
            Texts.JoinEach(run, at, x[0], x[1])
        );

    internal static Primitive Compare { get; } =
        new("Texts.Compare(context, {0..})", Linearity.Constant, (run, _, x) =>
            Texts.Compare(run, x[0].Number, x[1].Number)
        );

    internal static Primitive OfReal { get; } =
        new("Texts.OfReal(context, {place}, {0..})", Linearity.Constant, (run, at, x) =>
            Texts.OfReal(run, at, x[0].Number, x[1].Number)
        );

    internal static Primitive OfInteger { get; } =
        new("Texts.OfInteger(context, {0})", Linearity.Constant, (run, _, x) => Texts.OfInteger(run, x[0].Number));

    internal static Primitive Format { get; } =
        new("Texts.Format(context, {place}, {0..})", Linearity.Constant, (run, at, x) =>
            Texts.Format(run, at, x[0].Number, x[1].Number)
        );

    internal static Primitive Pad { get; } =
        new("Texts.Pad(context, {place}, {0..})", Linearity.Constant, (run, at, x) =>
            Texts.Pad(run, at, x[0].Number, x[1].Number, x[2].Number)
        );

    internal static Primitive EnterProbed { get; } =
        new("ProbeTrace.Enter(context, {0..})", Linearity.Constant, (run, _, x) =>
            ProbeTrace.Enter(run, x[0].Number, x[1].Number)
        );

    internal static Primitive NoteProbe { get; } =
        new("ProbeTrace.Note(context, {0..})", Linearity.Constant, (run, _, x) =>
            ProbeTrace.Note(run, x[0].Number, x[1].Number, x[2].Number, x[3].Number)
        );

    internal static Primitive NoteProbes { get; } =
        new("ProbeTrace.NoteEach(context, {0..})", Linearity.Constant, (run, _, x) =>
            ProbeTrace.NoteEach(run, x[0].Number, x[1].Number, x[2].Number, x[3].Array!)
        );

    internal static Primitive ApplyProbed { get; } =
        new("ProbeTrace.Apply(context, {0..})", Linearity.Constant, (run, _, x) =>
            ProbeTrace.Apply(run, x[0].Number, x[1].Number, x[2].Number, x[3].Number, x[4].Number)
        );
}

/// <summary>The operands in which a primitive is linear, taken together. The others are sizes and subscripts.</summary>
internal enum Linearity
{
    /// <summary>Its derivative is zero.</summary>
    Constant,
    First,
    FirstTwo,
    AllButFirst,
    All,

    /// <summary>Linear in each of its two operands by itself.</summary>
    Product,
}
