using EqSim.Equations;
using EqSim.Externals;
using EqSim.Functions.Tree;
using EqSim.Language.Flattening;
using EqSim.Language.Sets;
using EqSim.Language.Structure;
using EqSim.Symbolic;

namespace EqSim.Language.Scalars;

/// <summary>
/// Makes of spatialDistribution a call that reads a stored profile, and actions that extend it at each accepted point
/// of the run.
/// </summary>
internal sealed class TransportEvaluator(ExprPool pool, StableNames stableNames, CallNodes callNodes, FlatOutput output)
{
    private readonly Dictionary<(string Site, Expr, Expr, Expr), (SymbolicValue[] Ends, Expr Detail)> uses = [];
    private readonly Dictionary<string, int> counts = [];

    private TypedFunction Read => field ??= External(TransportLibrary.ReadSymbol, [], ["out0", "out1", "detail"]);

    private TypedFunction Record => field ??= External(TransportLibrary.RecordSymbol, ["in0", "in1"], []);

    private TypedFunction Forget => field ??= External(TransportLibrary.ForgetSymbol, [], []);

    /// <summary>The arguments are those of section 3.7.4.2.</summary>
    public SymbolicValue[] Evaluate(CallExpression call, SymbolicValue[] arguments, Activation frame)
    {
        if (frame.Scope.Owner?.Component is { IsPopulation: true } or { IsInMember: true })
        {
            throw new EqSimException(
                SemanticCodes.UnsupportedOperator,
                "'spatialDistribution' in a member of a population is not supported.",
                call.Span,
                "Use delay()."
            );
        }

        if (frame.Domain.HasAxes)
        {
            throw new ElementsDifferException(frame.Domain.Iterators, "it uses 'spatialDistribution'");
        }

        int[] sizes = arguments[0].Sizes;
        foreach (int i in (int[])[1, 4, 5])
        {
            if (
                (i == 1 || arguments[i].Sizes.Length > 1)
                && !ValueShapes.Agree(sizes, arguments[i].Sizes.AsSpan(0, sizes.Length))
            )
            {
                throw ValueShapes.Mismatch(
                    "The arguments of 'spatialDistribution'",
                    sizes,
                    arguments[i].Sizes,
                    call.Span
                );
            }
        }

        string site = stableNames.Of("$transport", call, frame);
        SymbolicValue Row(SymbolicValue profile, int i) => ValueShapes.Slice(profile, profile.Sizes.Length - 1, i);
        SymbolicValue[][] ends =
        [
            .. arguments[0]
                .Elements.Select(
                    (start, i) =>
                        Use(
                            site,
                            start.Scalar,
                            arguments[1].Elements[i].Scalar,
                            [arguments[2], arguments[3], Row(arguments[4], i), Row(arguments[5], i)],
                            new Origin(call.Span, frame.Scope.Name)
                        )
                ),
        ];
        return
        [
            SymbolicValue.Of(sizes, [.. ends.Select(pair => pair[0])]),
            SymbolicValue.Of(sizes, [.. ends.Select(pair => pair[1])]),
        ];
    }

    private static TypedFunction External(string symbol, string[] moreInputs, string[] outputNames)
    {
        Local[] inputs =
        [
            new("name", DataType.String),
            new("x", DataType.Real),
            new("isPositive", DataType.Boolean),
            new("points", DataType.Real.WithRank(1)),
            new("values", DataType.Real.WithRank(1)),
            .. moreInputs.Select(name => new Local(name, DataType.Real)),
        ];
        Local[] outputs = [.. outputNames.Select(name => new Local(name, DataType.Real))];
        Local[] all = [.. inputs, .. outputs];
        var body = new FunctionBody(
            [.. all.Select(local => new Declaration(local, new TypedExpression?[local.Type.Rank], null, default))],
            [],
            new ExternalCall("C", symbol, [.. all.Select(local => new LocalExpression(local, default))], null, default)
        );
        return new TypedFunction("spatialDistribution", inputs, outputs, () => body, default)
        {
            Purity = Purity.Impure,
            ReadsPast = true,
        };
    }

    private Expr Define(string name, ScalarType type, Expr value, Origin origin)
    {
        Expr variable = output.Generate(
            new FlatVariable(
                name,
                type,
                type == ScalarType.Real ? Variability.Continuous : Variability.Discrete,
                origin.Span
            )
        );
        output.Equations.Add(new FlatEquation(variable, value, origin, EquationKind.Assignment));
        return variable;
    }

    private SymbolicValue[] Use(string site, Expr atStart, Expr atEnd, SymbolicValue[] shared, Origin origin)
    {
        Expr x = shared[0].Scalar;
        if (uses.TryGetValue((site, atStart, atEnd, x), out var known) && !output.IsRetracted(known.Detail))
        {
            return known.Ends;
        }

        int number = counts.GetValueOrDefault(site) + 1;
        counts[site] = number;
        string name = FormattableString.Invariant($"{site}|{number}");
        SymbolicValue[] common = [pool.Text(name), .. shared];
        CallAction Action(TypedFunction function, params SymbolicValue[] more) =>
            new(pool.One, callNodes.Node(function, [.. common, .. more], [], origin.Span), origin);
        Expr Pre(Expr value, string role) =>
            pool.Apply(Op.Pre, value.IsConstant ? value : Define(name + role, ScalarType.Real, value, origin));

        // At an event both sides of a jump go in, the left limit first.
        output.InitialActions.Add(Action(Forget));
        SymbolicValue[] ends = callNodes.Opaque(
            Read,
            common,
            [ValueShape.Scalar, ValueShape.Scalar, ValueShape.Scalar],
            origin.Span
        );

        // What reads no variable closes no loop, so the inlet can give it exactly. A time of entry is then never late.
        Expr isPositive = shared[1].Scalar;
        ends[0] = atStart.Has(Contents.Variable) ? ends[0] : pool.If(isPositive, atStart, ends[0].Scalar);
        ends[1] = atEnd.Has(Contents.Variable) ? ends[1] : pool.If(isPositive, ends[1].Scalar, atEnd);
        Expr detail = Define(name + "|detail", ScalarType.Real, ends[2].Scalar, origin);
        Expr entering = Define(name + "|in", ScalarType.Real, pool.If(isPositive, atStart, atEnd), origin);
        output.Actions.Add(
            Action(Record, atStart, atEnd) with
            {
                Probes = [(ProbeKind.Line, entering), (ProbeKind.Line, x), (ProbeKind.Wave, detail)],
            }
        );
        output.Actions.Add(
            Action(Record, Pre(atStart, "|in0"), Pre(atEnd, "|in1")) with
            {
                IsInWhen = true,
                Guard = !pool.Initial,
            }
        );
        output.Actions.Add(Action(Record, atStart, atEnd) with { IsInWhen = true, Guard = !pool.Initial });

        // An event at each half length keeps a step from needing what enters during that same step. The offset avoids
        // round values of x.
        Define(
            name,
            ScalarType.Integer,
            pool.Apply(Op.Event, pool.Apply(Op.Floor, (2 * x) + pool.Constant(1 / Math.PI))),
            origin
        );
        uses[(site, atStart, atEnd, x)] = (ends, detail);
        return ends;
    }
}
