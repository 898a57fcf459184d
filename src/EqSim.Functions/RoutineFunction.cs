using System.Buffers;
using EqSim.Execution;
using EqSim.Execution.Values;
using EqSim.Externals;
using EqSim.Functions.Code;
using EqSim.Functions.Derivatives;
using EqSim.Functions.Lowering;
using EqSim.Functions.Tree;
using EqSim.Symbolic;

namespace EqSim.Functions;

/// <summary>A routine, with the sizes and places of its inputs and outputs among the scalars of a call.</summary>
public sealed class RoutineFunction : ScalarFunction
{
    private readonly Dictionary<int, RoutineFunction?> inverses = [];
    private readonly Func<RoutineFunction?>? findOriginal;

    internal RoutineFunction(Routine routine, Layout[] inputs, Layout[] outputs, bool isForConstant = false)
    {
        Routine = routine;
        Inputs = inputs;
        Outputs = outputs;
        OutputCount = outputs.Sum(output => output.Count);
        var effects = Effects.Of(routine);
        IsNumbered = effects.Purity == Purity.Unmarked && !isForConstant;
        IsPure = effects.Purity != Purity.Impure && !IsNumbered;
        CanRunAtTranslation = IsPure && effects.Externals.Count == 0;
    }

    /// <summary>For a function from the cache, whose routine has only its steps.</summary>
    /// <param name="findOriginal">Gives the function as translation makes it, for what the steps do not tell.</param>
    internal RoutineFunction(
        Routine routine,
        Layout[] inputs,
        Layout[] outputs,
        bool isPure,
        bool isNumbered,
        Func<RoutineFunction?> findOriginal
    )
        : this(routine, inputs, outputs)
    {
        IsPure = isPure;
        IsNumbered = isNumbered;
        CanRunAtTranslation = false;
        this.findOriginal = findOriginal;
    }

    public Routine Routine { get; }

    public IReadOnlyList<Layout> Inputs { get; }

    public IReadOnlyList<Layout> Outputs { get; }

    public override string Name => Routine.Name;

    public override int OutputCount { get; }

    public override bool IsPure { get; }

    public override bool IsNumbered { get; }

    public override bool CanRunAtTranslation { get; }

    public override bool ReadsPast => Routine.Source?.ReadsPast == true;

    /// <summary>Whether it takes or gives any, which its caller must then gather or scatter.</summary>
    public bool PassesArrays => Routine.Inputs.Concat(Routine.Outputs).Any(parameter => parameter.Rank > 0);

    /// <summary>The positions of the scalars that are Reals, output after output.</summary>
    public IEnumerable<int> RealOutputs =>
        Outputs.Where((_, index) => Routine.Outputs[index].IsReal).SelectMany(output => output.Positions);

    /// <summary>
    /// Of a derivative whose every differentiation went in one direction: for each argument of the function before it,
    /// the argument that is its tangent, or -1 where that is zero.
    /// </summary>
    internal int[]? TangentArguments { get; init; }

    /// <summary>The tangents that a derivative annotation leaves out.</summary>
    internal HashSet<int> IgnoredArguments
    {
        get =>
            field ??= [.. Inputs.Where((_, index) => Routine.IgnoresInput(index)).SelectMany(input => input.Positions)];
        init;
    }

    /// <summary>Those made so far, by what they were asked for; null for one that is not known.</summary>
    internal Dictionary<string, RoutineFunction?> Derivatives { get; } = [];

    private HashSet<int> AssumedArguments =>
        field ??=
            findOriginal is not null ? findOriginal()?.AssumedArguments ?? []
            : IsDerivative && TangentArguments is null ? []
            : [.. RoutineDerivatives.AssumedInputs(Routine).SelectMany(input => Inputs[input].Positions)];

    private HashSet<int> RealArguments =>
        field ??= [.. Inputs.Where((_, index) => Routine.Inputs[index].IsReal).SelectMany(input => input.Positions)];

    private bool IsDerivative => (findOriginal?.Invoke() ?? this).Routine.Original is not null;

    /// <summary>Tells the C functions and the tables that these call that they belong to one model.</summary>
    public static void LinkExternals(IEnumerable<ScalarFunction> functions)
    {
        var externals = functions
            .OfType<RoutineFunction>()
            .SelectMany(function => Effects.Of(function.Routine).Externals)
            .ToList();
        TableConstructor.Link(
            [.. externals.Select(external => external.Native).OfType<NativeFunction>()],
            [.. externals.Select(external => external.Table).OfType<TableConstructor>()]
        );
    }

    public override void Invoke(FunctionContext context, ReadOnlySpan<double> inputs, Span<double> outputs)
    {
        // The constructor has made every body that can be reached, so no constant array is made from here on.
        using var arrays = ArrayScope.Reuse();
        Value[] arguments = ArrayPool<Value>.Shared.Rent(Inputs.Count);
        for (int index = 0; index < Inputs.Count; index++)
        {
            arguments[index] = Inputs[index].Take(context, inputs);
        }

        ReadOnlySpan<Value> results = Interpreter.Of(context).Run(Routine, arguments.AsSpan(0, Inputs.Count));
        ArrayPool<Value>.Shared.Return(arguments, clearArray: true);
        for (int index = 0; index < results.Length; index++)
        {
            Outputs[index].Write(Routine.Place, results[index], outputs);
        }
    }

    public override IReadOnlyList<Expr>? Expand(IReadOnlyList<Expr> arguments) =>
        IsPure && arguments.Count > 0 && Routine.IsInlinedLate
            ? new Expander(arguments[0].Pool).TryExpand(this, arguments)
            : null;

    public override bool[]? VanishingOutputs(IReadOnlyList<double> arguments) =>
        IsPure ? Expander.VanishingOutputs(this, arguments) : null;

    public override bool NeedsTangent(int input, DerivativeKind kind) =>
        RealArguments.Contains(input) && (kind != DerivativeKind.Time || !AssumedArguments.Contains(input));

    public override IReadOnlyList<Expr>? Differentiate(
        IReadOnlyList<Expr> arguments,
        IReadOnlyList<Expr> tangents,
        DerivativeKind kind
    )
    {
        if (!MayBeRepeated || arguments.Count == 0)
        {
            return IsPure && OutputCount == 0 ? [] : null;
        }

        ExprPool pool = arguments[0].Pool;

        // What an annotation leaves out has no tangent here, but may well change, and the annotated derivative then
        // knows how.
        bool Varies(int position) =>
            NeedsTangent(position, kind) ? !tangents[position].IsZero : !arguments[position].IsConstant;

        bool[] varies =
        [
            .. Inputs.Select((input, index) => Routine.Inputs[index].IsReal && input.Positions.Any(Varies)),
        ];
        Expr[] result = [.. Enumerable.Repeat(pool.Zero, OutputCount)];
        int[] realOutputs = [.. RealOutputs];
        if (!varies.Contains(true) || realOutputs.Length == 0)
        {
            return result;
        }

        bool Repeats(int tangent, int index) =>
            tangent < 0 ? tangents[index].IsZero : IgnoresArgument(tangent) || tangents[index] == arguments[tangent];

        bool repeatsDirection = TangentArguments?.Select(Repeats).All(same => same) == true;
        if (kind == DerivativeKind.Time && IsDerivative && !repeatsDirection && AssumedArguments.Count > 0)
        {
            // The tangents that were waived would now be needed.
            return null;
        }

        int[] varying = [.. Inputs.Where((_, index) => varies[index]).SelectMany(input => input.Positions)];
        if (
            DerivativeFor(new Direction(kind, repeatsDirection), varies, varying, arguments.Count) is not { } derivative
        )
        {
            return null;
        }

        Expr[] given =
        [
            .. varying.Select(
                (position, index) =>
                    derivative.IgnoresArgument(arguments.Count + index) ? pool.Zero : tangents[position]
            ),
        ];
        Expr call = derivative.Call(
            pool,
            [.. arguments, .. given],
            IsNumbered ? arguments[arguments.Count - 1] : pool.Zero
        );
        for (int output = 0; output < realOutputs.Length; output++)
        {
            result[realOutputs[output]] = pool.Output(call, output);
        }

        return result;
    }

    public override Expr? Invert(IReadOnlyList<Expr> arguments, int position, Expr value)
    {
        if (!inverses.TryGetValue(position, out RoutineFunction? inverse))
        {
            inverse = InverseFor(position);
            inverses[position] = inverse;
        }

        Expr[] given =
        [
            .. arguments
                .Take(Inputs.Sum(input => input.Count))
                .Select((argument, index) => index == position ? value : argument),
        ];
        ExprPool pool = value.Pool;
        return inverse is null
            ? null
            : pool.Output(inverse.Call(pool, given, IsNumbered ? arguments[arguments.Count - 1] : pool.Zero), 0);
    }

    /// <param name="number">Added if the function <see cref="IsNumbered"/>.</param>
    internal Expr Call(ExprPool pool, Expr[] arguments, Expr number) =>
        pool.Call(this, IsNumbered ? [.. arguments, number] : arguments);

    private static Layout[] Packed(IEnumerable<Layout> layouts, int offset) =>
        Layout.Of(layouts.Select(layout => new ValueShape(layout.Sizes)), offset);

    private RoutineFunction? InverseFor(int position)
    {
        int leaf = Enumerable
            .Range(0, Inputs.Count)
            .FirstOrDefault(index => Inputs[index].Positions.Contains(position));
        if (
            !MayBeRepeated || Routine.Source?.FindInverse(Leaves.Owners(Routine.Source.Inputs)[leaf]) is not { } inverse
        )
        {
            return null;
        }

        Routine routine = FunctionLowering.RoutineOf(inverse);
        return RoutineDerivatives.IsKnown(routine) ? new RoutineFunction(routine, [.. Inputs], [.. Outputs]) : null;
    }

    private bool IgnoresArgument(int position) => IgnoredArguments.Contains(position);

    private RoutineFunction? DerivativeFor(Direction direction, bool[] varies, int[] varying, int argumentCount)
    {
        string key = $"{string.Concat(varies.Select(flag => flag ? '1' : '0'))} {direction}";
        if (!Derivatives.TryGetValue(key, out RoutineFunction? derivative))
        {
            if ((findOriginal is null ? this : findOriginal()) is not { } original)
            {
                return null;
            }

            derivative = original.Derive(direction, varies, varying, argumentCount);
            Derivatives[key] = derivative;
        }

        return derivative;
    }

    private RoutineFunction? Derive(Direction direction, bool[] varies, int[] varying, int argumentCount)
    {
        Routine routine = RoutineDerivatives.Of(Routine, varies, direction);
        int[] tangentArguments = [.. Enumerable.Repeat(-1, argumentCount)];
        for (int index = 0; index < varying.Length; index++)
        {
            tangentArguments[varying[index]] = argumentCount + index;
        }

        Layout[] inputs = [.. Inputs, .. Packed(Inputs.Where((_, index) => varies[index]), argumentCount)];
        return !RoutineDerivatives.IsKnown(routine)
            ? null
            : new RoutineFunction(
                routine,
                inputs,
                Packed(Outputs.Where((_, index) => Routine.Outputs[index].IsReal), 0)
            )
            {
                TangentArguments = !IsDerivative || direction.RepeatsEarlier ? tangentArguments : null,
            };
    }
}
