using EqSim.Equations;
using EqSim.Symbolic;

namespace EqSim.Language.Structure;

/// <summary>Checks that the flat model means the same with its tables as it would with every member spelt out.</summary>
internal sealed class TableRules(FlatModel model, Tables known)
{
    private readonly List<Table> tables = known.All;
    private readonly IReadOnlyList<FlatVariable> variables = model.Variables;

    // For each node, the table in which it was last found right.
    private readonly ExprMap<int> seen = new();

    /// <summary>Describes the tables, and asks to unroll one for which it does not.</summary>
    public List<FlatTable> Check()
    {
        if (tables.Count == 0)
        {
            return [];
        }

        foreach (FlatEquation equation in model.Equations.Concat(model.InitialEquations))
        {
            Check([equation.Left, equation.Right], equation.Origin);
        }

        model.Actions.Concat(model.InitialActions).ToList().ForEach(action => Check(action.Expressions(), action.Origin));
        model.Structure!.Switches.ToList().ForEach(condition => Check([condition.Condition], condition.Origin));
        foreach (FlatVariable variable in variables.Where(variable => variable.Table > 0))
        {
            if (variable.Type == ScalarType.ExternalObject || variable.Binding?.Has(Contents.ImpureCall) == true || variable.Start?.Has(Contents.ImpureCall) == true)
            {
                tables[variable.Table - 1].AskToUnroll($"{variable.Name} is an external object, or comes from an impure function");
            }
        }

        return tables.ConvertAll(table => new FlatTable(
            table.Slot.Name, table.Declaration, table.Kind, table.Size.Index, seen.Contains(table.Position) ? table.Position.Index : -1,
            table.Inputs, table.Kind == TableKind.Messages ? null : table.Template, table.Serial?.Index ?? -1));
    }

    private void Check(List<Expr> expressions, Origin origin) => expressions.ForEach(node => Visit(node, origin.Table));

    private void Visit(Expr node, int table)
    {
        if (!node.Has(Contents.Variable | Contents.HybridOperator) || (seen.TryGet(node, out int last) && last == table))
        {
            return;
        }

        seen[node] = table;
        if (node.Op == Op.Variable && variables[node.Index].Table is > 0 and int own && own != table)
        {
            tables[table > 0 && tables[table - 1].Kind < tables[own - 1].Kind ? table - 1 : own - 1].AskToUnroll($"{variables[node.Index].Name} is used with the members of another");
        }

        if (table > 0 && node.Op == Op.Delay)
        {
            tables[table - 1].AskToUnroll("its members use delay()");
        }

        TableFunction? function = TableFunction.Of(node);
        Table? target = function is null ? null : known.Mentioned(node[0]);
        if (function is { Access: TableAccess.Total } && node.Has(Contents.ImpureCall))
        {
            target!.AskToUnroll("a reduction over it calls an impure function");
        }

        for (int i = 0; i < node.Arguments.Length; i++)
        {
            Visit(node[i], function?.IsOfRows(i) == true ? target!.Number : table);
        }
    }
}
