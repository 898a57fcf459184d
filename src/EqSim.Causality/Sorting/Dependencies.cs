using EqSim.Symbolic;

namespace EqSim.Causality;

/// <summary>
/// The graph of which matched equations need which. A wide call is a node of its own, so that its readers share its
/// edges.
/// </summary>
internal sealed class Dependencies
{
    private readonly ExprMap<int> nodes = new();
    private readonly ExprMap<bool> seen = new();
    private readonly List<Expr> wideCalls = [];
    private readonly List<int> found = [];
    private int matchCount;

    /// <summary>The strong components by position among the matches, each after all that it needs.</summary>
    public List<int[]> Components(IReadOnlyList<Match> matches)
    {
        nodes.Clear();
        wideCalls.Clear();
        matchCount = matches.Count;
        for (int i = 0; i < matchCount; i++)
        {
            nodes[matches[i].Unknown.Node] = i;
        }

        var needs = new List<int[]>(matchCount);
        foreach (var (equation, unknown) in matches)
        {
            needs.Add(NodesIn([equation.Left, equation.Right], unknown.Node));
        }

        for (int i = 0; i < wideCalls.Count; i++)
        {
            needs.Add(NodesIn(wideCalls[i].Arguments, wideCalls[i]));
        }

        List<int[]> components = StrongComponents.Of(needs);
        return wideCalls.Count == 0
            ? components
            :
            [
                .. components
                    .Select(component => Array.FindAll(component, node => node < matchCount))
                    .Where(component => component.Length > 0),
            ];
    }

    private int[] NodesIn(ReadOnlySpan<Expr> expressions, Expr own)
    {
        found.Clear();
        seen.Clear();
        seen[own] = true;
        foreach (Expr expr in expressions)
        {
            Visit(expr);
        }

        return found.ToArray();
    }

    private void Visit(Expr expr)
    {
        if (!expr.Has(Contents.Variable) || !seen.TryAdd(expr, true))
        {
            return;
        }

        if (expr.IsWideCall && nodes.TryAdd(expr, matchCount + wideCalls.Count))
        {
            wideCalls.Add(expr);
        }

        if (nodes.TryGet(expr, out int node))
        {
            found.Add(node);
            return;
        }

        foreach (Expr argument in expr.Arguments)
        {
            Visit(argument);
        }
    }
}
