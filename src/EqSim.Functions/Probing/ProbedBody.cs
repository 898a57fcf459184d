using EqSim.Equations;
using EqSim.Functions.Code;
using EqSim.Functions.Linking;
using EqSim.Functions.Passes;
using EqSim.Symbolic;

namespace EqSim.Functions.Probing;

/// <summary>Copies a routine's steps, and has each sharp operation on a varying value note its probe.</summary>
internal sealed class ProbedBody(Routine routine, ProbedFunctions twins)
{
    private readonly RoutineBuilder code = new();
    private readonly Activity activity = new(routine.Body, [.. routine.Inputs.Select(input => input.IsReal)]);

    // What the loops around the present step iterate on.
    private HashSet<Variable> iterates = [];
    private Variable call = null!;
    private int sites;

    private Renaming Copies => field ??= new Renaming(code, WithProbes);

    public static bool MayHaveProbes(Term term) => IsSharp(term) || term.Operands.Any(MayHaveProbes);

    public RoutineBody Build(Parameter[] inputs)
    {
        Variable[] given = code.Declare(inputs);
        Variable[] own = [.. given.Take(routine.Inputs.Count), .. code.Declare(routine.Outputs)];
        for (int slot = 0; slot < own.Length; slot++)
        {
            Copies[routine.Body.Variables[slot]] = own[slot];
        }

        call = code.Capture(new PrimitiveTerm(Primitive.EnterProbed, 0, "", [.. given.Skip(routine.Inputs.Count)]));
        code.AddRange(Block(routine.Body.Steps));
        return code.Finish();
    }

    private static Op? OpOf(Term term) => term is OperationTerm operation ? operation.Op : (term as MapTerm)?.Op;

    private static double? ExponentOf(Term term) => term.Operands is [_, NumberTerm exponent] ? exponent.Value : null;

    private static bool IsSharp(Term term) =>
        OpOf(term) is { } op
        && (
            Sharpness.Compares(op)
            || Sharpness.IsSteepPower(op, ExponentOf(term))
            || term.Operands.Where(
                    (operand, position) =>
                        operand is not NumberTerm && Sharpness.OfArgument(op, position, ExponentOf(term)) is not null
                )
                .Any()
        );

    private Step[] Block(Step[] steps) =>
        code.Block(() =>
        {
            foreach (Step step in steps)
            {
                code.Span = step.Span;
                code.Add(Probed(step, Copies.Of(step)));
            }
        });

    private Step[] LoopBody(Step[] steps)
    {
        HashSet<Variable> outer = iterates;
        iterates = [.. outer, .. Iterates.Of(steps, outer)];
        Step[] body = Block(steps);
        iterates = outer;
        return body;
    }

    private Step Probed(Step original, Step copy) =>
        copy switch
        {
            CallStep inner when IsProbed(original.Reads) && twins.TwinOf(inner.Routine) is { } twin => new CallStep(
                twin,
                [.. inner.Arguments, call, NextSite()],
                inner.Results
            ),
            ExternalStep external when IsProbed(original.Reads) => AfterNotingPlaces(external),
            IfStep branch => branch with { Then = Block(branch.Then), Else = Block(branch.Else) },
            ForStep loop => loop with { Body = LoopBody(loop.Body) },
            LoopStep loop => loop with { Body = LoopBody(loop.Body) },
            TryStep attempt => attempt with { Body = Block(attempt.Body), Cleanup = Block(attempt.Cleanup) },
            _ => copy,
        };

    private ExternalStep AfterNotingPlaces(ExternalStep external)
    {
        Term[] arguments = external.Arguments;
        foreach (ExternalFunction findPlace in KnotProbes.For(external.Function))
        {
            Variable place = code.Declare("", 0);
            arguments = Array.ConvertAll(arguments, code.Share);
            code.Add(new ExternalStep(findPlace, arguments, new Variable?[arguments.Length], place, external.Place));
            code.Add(new CheckStep(Noted(Op.Floor, place)));
        }

        return external with
        {
            Arguments = arguments,
        };
    }

    private Term WithProbes(Term term, Term[] operands)
    {
        if (!IsSharp(term))
        {
            return Renaming.Rebuild(term, operands);
        }

        Op op = OpOf(term)!.Value;
        for (int position = 0; position < operands.Length; position++)
        {
            if (
                Sharpness.OfArgument(op, position, ExponentOf(term)) is not null
                && !Sharpness.IsResolvedBy(op, OpOf(term.Operands[position]))
                && IsProbed([term.Operands[position]])
            )
            {
                operands[position] = Noted(op, operands[position]);
            }
        }

        bool takesBoth =
            term.Rank == 0
            && (Sharpness.Compares(op) || Sharpness.IsSteepPower(op, ExponentOf(term)))
            && IsProbed(term.Operands);
        return takesBoth
            ? new PrimitiveTerm(
                Primitive.ApplyProbed,
                0,
                "",
                [call, NextSite(), RoutineBuilder.Number((int)op), .. operands]
            )
            : Renaming.Rebuild(term, operands);
    }

    private bool IsProbed(IEnumerable<Term> terms) =>
        terms.Any(activity.Varies) && !terms.SelectMany(Iterates.SourcesOf).Any(iterates.Contains);

    private PrimitiveTerm Noted(Op op, Term value) =>
        new(
            value.Rank == 0 ? Primitive.NoteProbe : Primitive.NoteProbes,
            value.Rank,
            "",
            call,
            NextSite(),
            RoutineBuilder.Number((int)op),
            value
        );

    private Term NextSite() => RoutineBuilder.Number(sites++);
}
