using EqSim.Functions.Code;

namespace EqSim.Functions.Passes;

/// <summary>Copies terms and steps of one routine into another, declaring variables there as they are met.</summary>
/// <param name="rebuild">
/// Makes the copy of a term from those of its operands, if it is not to be the same operation.
/// </param>
internal sealed class Renaming(RoutineBuilder code, Func<Term, Term[], Term>? rebuild = null)
{
    private readonly Dictionary<Variable, Variable> copies = [];

    public Variable this[Variable original]
    {
        get
        {
            if (!copies.TryGetValue(original, out Variable? copy))
            {
                copy = code.Declare(original.Name, original.Rank, original.IsStepwise);
                copies[original] = copy;
            }

            return copy;
        }
        set => copies[original] = value;
    }

    public static Term Rebuild(Term term, Term[] operands) =>
        term switch
        {
            OperationTerm operation => new OperationTerm(operation.Op, operation.Place, operands),
            MapTerm map => new MapTerm(map.Op, map.Place, operands),
            PrimitiveTerm call => new PrimitiveTerm(call.Primitive, call.Rank, call.Place, operands),
            ChoiceTerm => new ChoiceTerm(operands[0], operands[1], operands[2]),
            _ => term,
        };

    public Term Of(Term term) =>
        term is Variable variable ? this[variable] : (rebuild ?? Rebuild)(term, Of(term.Operands));

    public Term[] Of(Term[] terms) => Array.ConvertAll(terms, Of);

    public Variable?[] Targets(Variable?[] originals) =>
        Array.ConvertAll(originals, original => original is null ? null : this[original]);

    /// <summary>The step itself, with the steps inside it left as they are.</summary>
    public Step Of(Step step) =>
        step switch
        {
            AssignStep assign => assign with { Target = this[assign.Target], Value = Of(assign.Value) },
            StoreStep store => store with
            {
                Target = this[store.Target],
                Subscripts = Of(store.Subscripts),
                Value = Of(store.Value),
            },
            CheckStep check => check with { Check = (PrimitiveTerm)Of(check.Check) },
            CallStep call => call with { Arguments = Of(call.Arguments), Results = Targets(call.Results) },
            ExternalStep call => call with
            {
                Arguments = Of(call.Arguments),
                Written = Targets(call.Written),
                Result = Targets([call.Result])[0],
            },
            IfStep branch => branch with { Condition = Of(branch.Condition) },
            ForStep loop => loop with { Counter = this[loop.Counter], First = Of(loop.First), Last = Of(loop.Last) },
            TryStep attempt => attempt with { IsOptional = Of(attempt.IsOptional) },
            FailStep failure => failure with { Message = Of(failure.Message), IsWarning = Of(failure.IsWarning) },
            UnknownStep unknown => unknown with { Targets = Array.ConvertAll(unknown.Targets, target => this[target]) },
            _ => step,
        };
}
