using EqSim.Equations;

namespace EqSim.Language.Conversion;

/// <summary>
/// The rules of one conversion script, by the full names that classes and elements had (section 18.8.2.1).
/// </summary>
internal sealed class ConversionRules
{
    private readonly List<(string[] Old, string[] New)> movedClasses = [];
    private readonly Dictionary<string, (int Kept, string Old)> elementsByNewName = [];

    /// <exception cref="EqSimException">A call is unknown, or its arguments do not fit.</exception>
    public ConversionRules(List<ScriptCall> calls)
    {
        // Clearing forgets the rules before it. At the end of a script it only tidies up for the next.
        int lastRule = calls.FindLastIndex(call => !IsClearing(call));
        int first = lastRule < 0 ? calls.Count : calls.FindLastIndex(lastRule, IsClearing) + 1;
        foreach (ScriptCall call in calls.Skip(first).Where(call => !IsClearing(call)))
        {
            Add(call);
        }
    }

    public RuleNode Root { get; } = new();

    /// <summary>A name that has none of these parts is neither changed nor hidden by a rule.</summary>
    public HashSet<string> Words { get; } = [];

    /// <summary>The new full name. The longest part of the old one that has a rule counts.</summary>
    public string[] Convert(IReadOnlyList<string> name) =>
        LongestRule(name) is (var length, { Renamings: [var rule, ..] })
            ? [.. Convert([.. name.Take(rule.Kept)]), .. rule.NewName, .. name.Skip(length)]
            : [.. name];

    /// <summary>The longest start of a name that is renamed; no node if there is none.</summary>
    public (int Length, RuleNode? Node) LongestRule(IReadOnlyList<string> name)
    {
        (int, RuleNode?) longest = (0, null);
        RuleNode? node = Root;
        for (int length = 1; length <= name.Count && node.Children.TryGetValue(name[length - 1], out node); length++)
        {
            longest = node.Renamings.Count > 0 ? (length, node) : longest;
        }

        return longest;
    }

    /// <summary>The names that a class of the new library may have had.</summary>
    public IEnumerable<string[]> OldNamesOf(string[] name) =>
        movedClasses
            .Where(move => name.Take(move.New.Length).SequenceEqual(move.New))
            .Select(move => (string[])[.. move.Old, .. name.Skip(move.New.Length)])
            .Prepend(name)
            .Where(old => Convert(old).SequenceEqual(name));

    /// <summary>
    /// The other element that gets this name in an old class, unless a rule takes the name away first.
    /// </summary>
    public string? FormerNameOf(string[] element) =>
        elementsByNewName.TryGetValue(string.Join(".", element), out var former)
        && LongestRule(element).Length <= former.Kept
            ? former.Old
            : null;

    /// <summary>Whether several rules lead to this class of the new library.</summary>
    public bool IsMerged(string[] name) =>
        movedClasses
            .Where(move => move.New.SequenceEqual(name))
            .Select(move => string.Join(".", move.Old))
            .Distinct()
            .Count() > 1;

    private static bool IsClearing(ScriptCall call) => call.Function is "convertClear" or "clear";

    private static string[] PathOf(string name, ScriptCall call) =>
        name.Length > 0 && ModelCatalog.Split(name).ToArray() is var parts && Array.TrueForAll(parts, IsName)
            ? parts
            : throw ScriptReader.Malformed($"\"{name}\" is not a name, as {call.Function} needs it.", call.Span);

    private static bool IsName(string part) =>
        part is ['\'', .., '\'']
        || (part.Length > 0 && part.All(letter => letter == '_' || char.IsLetterOrDigit(letter)));

    /// <summary>The arguments for each call that a call with arrays stands for (section 12.4.6).</summary>
    private static IEnumerable<string[]> Rows(ScriptCall call)
    {
        int[] lengths = [.. call.Arguments.Select(argument => argument.Length).Where(length => length != 1).Distinct()];
        return lengths.Length <= 1
            ? Enumerable
                .Range(0, lengths.DefaultIfEmpty(1).First())
                .Select(row => call.Arguments.Select(argument => argument[argument.Length == 1 ? 0 : row]).ToArray())
            : throw ScriptReader.Malformed($"The arrays in this {call.Function} differ in length.", call.Span);
    }

    private void Add(ScriptCall call)
    {
        if (call is { Function: "convertModifiers", Arguments: { Count: 3 or 4 } arguments })
        {
            var rule = ModifierConversion.Of(arguments[1], arguments[2], arguments is [_, _, _, ["true"]], call.Span);
            Array.ForEach(arguments[0], name => AddModifiers(PathOf(name, call), rule));
            return;
        }

        foreach (string[] row in Rows(call))
        {
            AddRow(call, row);
        }
    }

    private void AddRow(ScriptCall call, string[] row)
    {
        switch (call.Function, row)
        {
            case ("convertClass", [var old, var moved]):
                movedClasses.Add((PathOf(old, call), PathOf(moved, call)));
                AddRenaming(PathOf(old, call), new RenamingRule(0, PathOf(moved, call), call.Span));
                break;
            case ("convertClassIf", [var old, var element, var value, var chosen]):
                NodeOf(PathOf(old, call)).Choices.Add(new ClassChoice(element, value, PathOf(chosen, call)));
                break;
            case ("convertElement", [var holder, var old, ""]):
                AddModifiers(PathOf(holder, call), ModifierConversion.Of([old], [], simplifies: false, call.Span));
                break;
            case ("convertElement", [var holder, var old, var renamed]):
                AddElement(PathOf(holder, call), PathOf(old, call), PathOf(renamed, call), call.Span);
                break;
            case ("convertMessage", [var old, var message]):
                NodeOf(PathOf(old, call)).Message = message;
                break;
            case ("convertMessage", [var holder, var message, var element]):
                NodeOf([.. PathOf(holder, call), .. PathOf(element, call)]).Message = message;
                break;
            case ("convertClass" or "convertClassIf" or "convertElement" or "convertMessage" or "convertModifiers", _):
                throw ScriptReader.Malformed($"{call.Function} does not take {row.Length} arguments.", call.Span);
            default:
                throw ScriptReader.Malformed($"'{call.Function}' is no conversion rule.", call.Span);
        }
    }

    private RuleNode NodeOf(string[] name)
    {
        Words.Add(name[^1]);
        return Root.Make(name);
    }

    private void AddElement(string[] holder, string[] old, string[] renamed, SourceSpan span)
    {
        Words.UnionWith([old[0], renamed[0], renamed[^1]]);
        elementsByNewName.TryAdd(string.Join(".", holder.Concat(renamed)), (holder.Length, string.Join(".", old)));
        AddRenaming([.. holder, .. old], new RenamingRule(holder.Length, renamed, span));
        var move = ModifierConversion.Of([string.Join(".", old)], [string.Join(".", renamed)], simplifies: false, span);
        bool staysInComponent =
            renamed.Length >= old.Length && renamed.Take(old.Length - 1).SequenceEqual(old.Take(old.Length - 1));
        if (!staysInComponent && Root.Make(holder).Moves is var moves && !moves.Exists(move.IsSameAs))
        {
            moves.Add(move);
        }
    }

    private void AddRenaming(string[] old, RenamingRule rule)
    {
        string[] Result(RenamingRule renaming) => [.. old.Take(renaming.Kept), .. renaming.NewName];
        List<RenamingRule> known = NodeOf(old).Renamings;
        if (!known.Exists(other => Result(other).SequenceEqual(Result(rule))))
        {
            known.Add(rule);
        }
    }

    private void AddModifiers(string[] holder, ModifierConversion rule)
    {
        RuleNode node = NodeOf(holder);
        if (!node.Modifiers.Exists(rule.IsSameAs))
        {
            node.Modifiers.Add(rule);
        }

        Words.UnionWith(rule.Ports.Select(port => port.Name));
        foreach (OldModifier old in rule.Olds)
        {
            Words.Add(old.Path[0]);
            if (rule.News.Where(added => added.Uses(old)).ToList() is [var only] && only.Renames(old))
            {
                node.Make(old.Path).ModifierName = only.Name;
            }
        }
    }
}
