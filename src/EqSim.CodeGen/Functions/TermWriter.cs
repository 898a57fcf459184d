using System.Globalization;
using System.Text;
using EqSim.Functions.Code;
using EqSim.Symbolic;

namespace EqSim.CodeGen;

/// <summary>Writes the terms of one routine as C# expressions, keeping the order of their operations.</summary>
internal sealed class TermWriter(SharedMembers members, LocalNames names)
{
    public const string Library = "global::EqSim.Execution.Values.";
    public const string TensorType = Library + "Tensor";
    public const string ContextType = "global::EqSim.Execution.FunctionContext";

    private enum Precedence
    {
        Conditional,
        Or,
        And,
        Relation,
        Sum,
        Product,
        Unary,
        Primary,
    }

    public string Value(Term term) => Value(term, Precedence.Conditional);

    public string Values(IEnumerable<Term> terms) => string.Join(", ", terms.Select(Value));

    /// <summary>An expression of type bool.</summary>
    public string Condition(Term term) => Condition(term, Precedence.Conditional);

    private static string SignOf(Op relation) => relation switch { Op.Less => "<", Op.LessOrEqual => "<=", Op.Equal => "==", _ => "!=" };

    private static string Wrap((string Text, Precedence Precedence) written, Precedence least) =>
        written.Precedence < least ? $"({written.Text})" : written.Text;

    private string Value(Term term, Precedence least) => Wrap(
        term switch
        {
            Variable variable => (names[variable], Precedence.Primary),
            NumberTerm number => (CSharpText.Literal(number.Value), Precedence.Unary),
            TextTerm text => ($"(double)context.Strings.Intern({CSharpText.Literal(text.Value)})", Precedence.Unary),
            ArrayTerm array => (members.ArrayConstant(array.Value), Precedence.Primary),
            OperationTerm operation when operation.Op.IsLogical() => ($"{Condition(term, Precedence.Or)} ? 1.0 : 0.0", Precedence.Conditional),
            OperationTerm operation => Operation(operation),
            ChoiceTerm { Operands: [var condition, var then, var otherwise] } =>
                ($"{Condition(condition, Precedence.Or)} ? {Value(then, Precedence.Or)} : {Value(otherwise)}", Precedence.Conditional),
            MapTerm map =>
                ($"{Library}Arrays.Map({members.PlaceConstant(map.Place)}, global::EqSim.Symbolic.Op.{map.Op}, {Values(map.Operands)})",
                    Precedence.Primary),
            PrimitiveTerm call => (Primitive(call), Precedence.Primary),
            _ => (Library + "Value.All", Precedence.Primary),
        },
        least);

    private string Condition(Term term, Precedence least) => Wrap(
        term switch
        {
            OperationTerm { Op: Op.Not } => ("!" + Condition(term.Operands[0], Precedence.Unary), Precedence.Unary),
            OperationTerm { Op: Op.And } =>
                ($"{Condition(term.Operands[0], Precedence.And)} && {Condition(term.Operands[1], Precedence.And)}", Precedence.And),
            OperationTerm { Op: Op.Or } => ($"{Condition(term.Operands[0], Precedence.Or)} || {Condition(term.Operands[1], Precedence.Or)}", Precedence.Or),
            OperationTerm { Op: var op } when op.IsRelation() =>
                ($"{Value(term.Operands[0], Precedence.Sum)} {SignOf(op)} {Value(term.Operands[1], Precedence.Sum)}",
                    Precedence.Relation),
            _ => ($"{Value(term, Precedence.Sum)} != 0.0", Precedence.Relation),
        },
        least);

    private (string, Precedence) Operation(OperationTerm term)
    {
        (string, Precedence) Infix(char sign, Precedence level) => ($"{Value(term.Operands[0], level)} {sign} {Value(term.Operands[1], level + 1)}", level);

        return term.Op switch
        {
            _ when term.Place is not null =>
                ($"{Library}Scalars.{term.Op}({members.PlaceConstant(term.Place)}, {Values(term.Operands)})", Precedence.Primary),
            Op.Add => Infix('+', Precedence.Sum),
            Op.Subtract => Infix('-', Precedence.Sum),
            Op.Multiply => Infix('*', Precedence.Product),
            Op.Divide => Infix('/', Precedence.Product),
            Op.Negate => ("-" + Value(term.Operands[0], Precedence.Primary), Precedence.Unary),
            Op.Sign => ($"global::EqSim.Symbolic.Arithmetic.Sign({Values(term.Operands)})", Precedence.Primary),
            _ => ($"global::System.Math.{(term.Op == Op.Power ? "Pow" : term.Op.ToString())}({Values(term.Operands)})", Precedence.Primary),
        };
    }

    private string Primitive(PrimitiveTerm call)
    {
        // Splitting at the braces leaves the template's own text at even positions, and its holes at odd ones.
        string[] parts = call.Primitive.Template.Split('{', '}');
        var text = new StringBuilder();
        for (int index = 0; index < parts.Length; index++)
        {
            string part = parts[index];
            text.Append(index % 2 == 0 ? part
                : part == "place" ? members.PlaceConstant(call.Place)
                : part.EndsWith("..", StringComparison.Ordinal) ? Values(call.Operands.Skip(part[0] - '0'))
                : Value(call.Operands[int.Parse(part, CultureInfo.InvariantCulture)], text.Length == 0 ? Precedence.Primary : Precedence.Conditional));
        }

        return text.ToString();
    }
}
