using System.Globalization;
using System.Text;

namespace EqSim.Symbolic;

/// <summary>Writes an expression as Modelica text.</summary>
public sealed class ExprPrinter
{
    private readonly StringBuilder text = new();
    private readonly Func<int, string> nameOf;
    private readonly int limit;

    private ExprPrinter(Func<int, string> nameOf, int limit)
    {
        this.nameOf = nameOf;
        this.limit = limit;
    }

    private enum Precedence
    {
        If,
        Or,
        And,
        Not,
        Relation,
        Sum,
        Product,
        Power,
        Primary,
    }

    /// <summary>
    /// The text is cut at <paramref name="limit"/> characters, because shared nodes can make it exponentially long.
    /// </summary>
    public static string Print(Expr expr, Func<int, string> nameOf, bool isBoolean = false, int limit = 100_000)
    {
        var printer = new ExprPrinter(nameOf, limit);
        printer.Write(expr, Precedence.If, isBoolean);
        return printer.text.Length > limit ? printer.text.ToString(0, limit) + "…" : printer.text.ToString();
    }

    public static string Number(double value) =>
        value.ToString("R", CultureInfo.InvariantCulture).Replace("E+", "e").Replace("E", "e");

    public static string Quote(string value) =>
        "\"" + value.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n").Replace("\r", "\\r") + "\"";

    private static (string? Symbol, Precedence Level) Syntax(Expr expr) =>
        expr.Op switch
        {
            Op.If => (null, Precedence.If),
            Op.Not => (null, Precedence.Not),
            Op.Negate => (null, Precedence.Sum),
            Op.Constant when expr.Value < 0 => (null, Precedence.Sum),
            Op.Event => (null, Syntax(expr[0]).Level),
            Op.Or => (" or ", Precedence.Or),
            Op.And => (" and ", Precedence.And),
            Op.Less => (" < ", Precedence.Relation),
            Op.LessOrEqual => (" <= ", Precedence.Relation),
            Op.Equal => (" == ", Precedence.Relation),
            Op.NotEqual => (" <> ", Precedence.Relation),
            Op.Add => (" + ", Precedence.Sum),
            Op.Subtract => (" - ", Precedence.Sum),
            Op.Multiply => ("*", Precedence.Product),
            Op.Divide => ("/", Precedence.Product),
            Op.Power => ("^", Precedence.Power),
            _ => (null, Precedence.Primary),
        };

    private void Write(Expr expr, Precedence context, bool isBoolean = false)
    {
        if (text.Length > limit)
        {
            return;
        }

        var (symbol, level) = Syntax(expr);
        text.Append(level < context ? "(" : "");
        if (symbol is null)
        {
            WritePrefixed(expr, isBoolean);
        }
        else
        {
            bool associates = level is not (Precedence.Relation or Precedence.Power);
            bool logical = expr.Op is Op.And or Op.Or;
            Write(expr[0], associates ? level : level + 1, logical);
            text.Append(symbol);
            Write(expr[1], level + 1, logical);
        }

        text.Append(level < context ? ")" : "");
    }

    private void WritePrefixed(Expr expr, bool isBoolean)
    {
        switch (expr.Op)
        {
            case Op.Constant:
                text.Append(
                    !isBoolean ? Number(expr.Value)
                    : expr.IsZero ? "false"
                    : "true"
                );
                break;
            case Op.Text:
                text.Append(Quote(expr.Pool.Strings[expr.Value]));
                break;
            case Op.Variable:
                text.Append(nameOf(expr.Index));
                break;
            case Op.Time:
                text.Append("time");
                break;
            case Op.Negate:
                text.Append('-');
                Write(expr[0], Precedence.Product);
                break;
            case Op.Not:
                text.Append("not ");
                Write(expr[0], Precedence.Relation);
                break;
            case Op.Event:
                Write(expr[0], Precedence.If);
                break;
            case Op.If:
                text.Append("if ");
                Write(expr[0], Precedence.Or);
                text.Append(" then ");
                Write(expr[1], Precedence.Or, isBoolean);
                text.Append(" else ");
                Write(expr[2], Precedence.If, isBoolean);
                break;
            case Op.Output:
                Write(expr[0], Precedence.Primary);
                text.Append(expr[0].Function.OutputCount > 1 ? $"[{Number(expr.Index + 1)}]" : "");
                break;
            case Op.Call when expr.Function.Wording is var (before, argument, after):
                text.Append(before);
                Write(expr[argument], Precedence.If);
                text.Append(after);
                break;
            default:
                text.Append(
                    expr.Op switch
                    {
                        Op.Call => expr.Function.Name,
                        Op.Ceiling => "ceil",
                        _ => expr.Op.ToString().ToLowerInvariant(),
                    }
                );
                text.Append('(');
                int shown = expr.Arguments.Length - (expr.Op == Op.Call && expr.Function.IsNumbered ? 1 : 0);
                for (int i = 0; i < shown; i++)
                {
                    text.Append(i > 0 ? ", " : "");
                    Write(expr[i], Precedence.If);
                }

                text.Append(')');
                break;
        }
    }
}
