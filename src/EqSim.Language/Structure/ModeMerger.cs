using EqSim.Equations;
using EqSim.Language.Flattening;
using EqSim.Language.Sets;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>
/// Makes one equation of each pair from the two branches of a mode. Any pairing means the same, so that of continuous
/// equations is only a first guess, which causalisation improves on.
/// </summary>
internal sealed class ModeMerger(FlatModel model, Modes modes, EventNotes eventNotes, SetPolicy policy)
{
    private readonly ExprPool pool = model.Pool;

    /// <summary>Those of a mode take the place of its first.</summary>
    public FlatModel Merge() => model with { Equations = Merge(model.Equations, within: null) };

    private List<FlatEquation> Merge(IEnumerable<FlatEquation> equations, ModeBranch? within)
    {
        List<FlatEquation> merged = [];
        IEnumerable<(FlatEquation Equation, ModeBranch? Side)> all = equations.Select(equation =>
            (equation, SideOf(equation, within))
        );
        var byMode = all.Where(one => one.Side is not null).ToLookup(one => one.Side!.Variable);
        HashSet<Expr> done = [];
        foreach (var (equation, side) in all)
        {
            if (side is null)
            {
                merged.Add(equation with { Branch = null });
            }
            else if (done.Add(side.Variable))
            {
                List<FlatEquation> Of(Expr literal) =>
                    Merge(
                        byMode[side.Variable].Where(one => one.Side!.Literal == literal).Select(one => one.Equation),
                        modes.BranchOf(literal)
                    );
                merged.AddRange(Pair(Of(side.Mode), Of(!side.Mode), side));
            }
        }

        return merged;
    }

    // The outermost branch within another that the equation stands in.
    private ModeBranch? SideOf(FlatEquation equation, ModeBranch? within)
    {
        ModeBranch? side = equation.Branch is null ? null : modes.BranchOf(equation.Branch);
        while (side is not null && side.Parent != within)
        {
            side = side.Parent;
        }

        return side;
    }

    private List<FlatEquation> Pair(List<FlatEquation> then, List<FlatEquation> otherwise, ModeBranch mode)
    {
        (Domain, bool) KindOf(FlatEquation equation) => (equation.Origin.Domain, IsDiscrete(equation.Left));
        var firsts = then.Select(BranchMerger.Oriented).ToLookup(KindOf);
        var seconds = otherwise.Select(BranchMerger.Oriented).ToLookup(KindOf);
        if (then.Count == otherwise.Count && firsts.All(kind => kind.Count() == seconds[kind.Key].Count()))
        {
            return [.. firsts.SelectMany(kind => PairAlike([.. kind], [.. seconds[kind.Key]], mode))];
        }

        if (then.Concat(otherwise).FirstOrDefault(equation => equation.Origin.Domain.HasAxes) is { } set)
        {
            policy.AskToSpellOut(set.Origin.Domain.Iterators, "the branches of a dynamic if do not match");
        }
        else
        {
            mode.KeepSwitch("its branches do not have as many equations of each kind");
        }

        return [];
    }

    private IEnumerable<FlatEquation> PairAlike(List<FlatEquation> then, List<FlatEquation> otherwise, ModeBranch mode)
    {
        then = TurnedTowards(then, otherwise);
        otherwise = TurnedTowards(otherwise, then);
        var byLeft = Enumerable
            .Range(0, otherwise.Count)
            .Where(i => !otherwise[i].Left.IsConstant)
            .GroupBy(i => otherwise[i].Left)
            .ToDictionary(same => same.Key, same => new Queue<int>(same));
        List<int> partners = then.ConvertAll(equation =>
            byLeft.GetValueOrDefault(equation.Left) is { Count: > 0 } same ? same.Dequeue() : -1
        );
        var unpaired = new Queue<int>(Enumerable.Range(0, otherwise.Count).Except(partners));
        return then.Select(
            (first, i) => Merge(first, otherwise[partners[i] < 0 ? unpaired.Dequeue() : partners[i]], mode)
        );
    }

    // An alias of two discrete variables is turned round if the other branch sets the one on its right.
    private List<FlatEquation> TurnedTowards(List<FlatEquation> own, List<FlatEquation> others)
    {
        bool IsAlias(FlatEquation equation) =>
            !SetsDiscrete(equation) && equation.Right.Op == Op.Variable && IsDiscrete(equation.Right);
        List<FlatEquation> turned = [.. own];
        List<int> open = [.. Enumerable.Range(0, own.Count).Where(i => IsDiscrete(own[i].Left) && IsAlias(own[i]))];
        HashSet<Expr> wanted =
        [
            .. others
                .Select(equation => equation.Left)
                .Except(own.Where(equation => !IsAlias(equation)).Select(equation => equation.Left)),
        ];
        bool Settle(int i)
        {
            bool isLeftWanted = wanted.Contains(own[i].Left);
            if (isLeftWanted == wanted.Contains(own[i].Right))
            {
                return false;
            }

            turned[i] = isLeftWanted ? own[i] : own[i] with { Left = own[i].Right, Right = own[i].Left };
            return wanted.Remove(turned[i].Left);
        }

        while (open.RemoveAll(Settle) > 0) { }

        return turned;
    }

    private FlatEquation Merge(FlatEquation first, FlatEquation second, ModeBranch mode)
    {
        EquationKind kind = new[] { first, second }.FirstOrDefault(SetsDiscrete)?.Kind ?? EquationKind.Acausal;
        if (kind != EquationKind.Acausal)
        {
            CheckWhen(first, second, mode);
        }

        Origin origin =
            first.Origin.Span == second.Origin.Span ? first.Origin : mode.Origin with { Domain = first.Origin.Domain };
        bool keepsSides = first.Left == second.Left || IsDiscrete(first.Left);
        return new FlatEquation(
            keepsSides ? pool.If(mode.Mode, first.Left, second.Left) : pool.Zero,
            keepsSides
                ? pool.If(mode.Mode, first.Right, second.Right)
                : pool.If(mode.Mode, first.Right - first.Left, second.Right - second.Left),
            origin,
            kind
        )
        {
            MergedFrom = first.MergedFrom ?? second.MergedFrom,
        };
    }

    private bool SetsDiscrete(FlatEquation equation) =>
        equation.Kind is EquationKind.When or EquationKind.Assignment && IsDiscrete(equation.Left);

    private void CheckWhen(FlatEquation first, FlatEquation second, ModeBranch mode)
    {
        if (first.Left != second.Left)
        {
            mode.KeepSwitch("only one branch sets a variable that a when-clause does");
        }
        else if (SetsDiscrete(first) != SetsDiscrete(second))
        {
            FlatEquation plain = SetsDiscrete(first) ? second : first;
            eventNotes.MustBeDiscrete.Add((plain.Right, plain.Origin));
        }
    }

    private bool IsDiscrete(Expr left) =>
        left.Op == Op.If
            ? IsDiscrete(left[1]) && IsDiscrete(left[2])
            : left.Op == Op.Variable
                && model.Variables[left.Index] is { Variability: > Variability.Parameter } variable
                && (variable.Variability == Variability.Discrete || variable.Type != ScalarType.Real);
}
