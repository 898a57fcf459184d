using System.Text.RegularExpressions;

namespace EqSim.Mutation;

/// <summary>
/// Random changes to Modelica text. Most leave it well formed, so that they reach the phases after the parser.
/// </summary>
/// <param name="donor">Gives other Modelica text, to take pieces from.</param>
internal sealed class Edits(Random random, Func<string> donor)
{
    private const string Text = """(?:"(?:\\.|[^"\\])*"|//[^\n]*)""";
    private const string Keyword =
        "algorithm|and|annotation|block|break|class|connect|connector|constant|constrainedby|create|discrete|dynamic|each|else|elseif"
        + "|elsewhen|end|enumeration|equation|expandable|extends|external|final|flow|for|function|if|import|impure|in|initial|inner|input|loop|message|model"
        + "|not|operator|or|outer|output|package|parameter|partial|protected|public|record|redeclare|remove|replaceable|return|send|stream|then|type|when|while";
    private const string Name = $@"(?<![\w.])(?!(?:{Keyword})\b)(?<!end )[A-Za-z_]\w*(?:\.\w+)*";
    private const string Number = @"(?<![\w.])\d+(?:\.\d*)?(?:[eE][-+]?\d+)?";
    private const string Operand =
        $@"(?<=[-+*/^<>=,(\[{{:]\s*|\b(?:then|else|if|when|and|or|not|in) )(?:{Name}(?:\[[^\[\]]*\])?|{Number})(?![\w.]|\s*(?:[(\[]|=(?!=)))";
    private const string Clause =
        @"(?<=;|\bequation|\balgorithm|\bthen|\bloop|\n)\s*(?!\s|(?:end|else\w*|equation|algorithm|initial|protected|public|when|if|for|while|model|function|block|record|connector|package|partial|dynamic if)\b)[^;\n]+;";
    private const string TypeName = $@"{Name}(?= (?!(?:{Keyword})\b)[A-Za-z_])";

    private static readonly string[] Numbers =
        "0 0 1 2 3 (-1) 0.5 1e-300 1e308 (-1e308) 2147483647 2147483648 9007199254740993 1000000000 (1/0) (0/0) 40".Split();
    private static readonly string[] Values = (
        "true|\"s\"|\"\"|time|{1, 2}|[1, 2; 3, 4]|fill(0, 0)|zeros(0, 2)|(1:0)|(1:3)|end|initial()|terminal()|Clock(1, 10)|Clock()"
        + "|StateSelect.always|{true}|{\"a\"}|(1, 2)|()|Real|Boolean|interval()|randomKey()|getInstanceName()|sample(0, 0.1)|(time > 0.5)"
    ).Split('|');
    private static readonly string[] Wrappers = (
        "der(@)|der(der(@))|pre(@)|noEvent(@)|smooth(1, @)|edge(@)|change(@)|previous(@)|sample(@)|sample(@, @)|hold(@)|delay(@, 0.1)|delay(1, @, 1)"
        + "|subSample(@, 2)|superSample(@, @)|shiftSample(@, 1, 2)|noClock(@)|Clock(@)|firstTick(@)|inStream(@)|actualStream(@)|cardinality(@)|homotopy(@, 0)|semiLinear(@, @, 1)"
        + "|size(@)|size(@, 1)|ndims(@)|scalar(@)|vector(@)|matrix(@)|transpose(@)|sum(@)|product(@)|min(@)|max(@, 0)|cat(1, @, @)|fill(@, 2)|zeros(@)|identity(@)|diagonal(@)"
        + "|linspace(0, 1, @)|promote(@, 2)|cross(@, @)|symmetric(@)|{@}|{@, @}|[@]|[@; @]|(1:@)|(0:@:1)|(-@)|(not @)|(@^@)|(1/@)|(0*@)|(@ - @)|sqrt(@)|log(@)|abs(@)|sign(@)"
        + "|integer(@)|Integer(@)|String(@)|floor(@)|mod(@, @)|div(1, @)|received(@)|pure(@)|(@ > 0)|(@ == @)|(if time > 0.5 then @ else 0)|(if @ then 1 else 2)"
        + "|sum(@ for k in 1:2)|sum(k for k in @)|{@ for k in 1:0}|{@[k] for k}|@[1]|@[:]|@[end]|@[0]|@[{1, 1}]|@[1, 1]|@[integer(time) + 1]|@[true]|@.start|@()|@(1)"
    ).Split('|');
    private static readonly string[] Enclosures = (
        "when time > 0.3 then @ end when;|when initial() then @ end when;|when terminal() then @ end when;|when sample(0, 0.2) then @ end when;"
        + "|when Clock(1, 5) then @ end when;|when {time > 0.1, time > 0.2} then @ elsewhen time > 0.4 then @ end when;|if time > 0.5 then @ end if;|if time > 0.5 then @ else @ end if;"
        + "|if false then @ end if;|dynamic if time > 0.5 then @ end if;|dynamic if time > 0.5 then @ else @ end if;|for k in 1:2 loop @ end for;|for k in 1:0 loop @ end for;"
        + "|for k loop @ end for;|while time < 0 loop @ end while;|initial equation @ equation|algorithm @ equation|initial algorithm @ algorithm|@ break;|@ return;|protected @ public"
    ).Split('|');
    private static readonly string[] Prefixes = (
        "parameter,constant,discrete,input,output,flow,stream,inner,outer,inner outer,final,replaceable,redeclare,dynamic,"
        + "input message,output message,dynamic parameter"
    ).Split(',');
    private static readonly string[] Suffixes = (
        "[2]|[0]|[:]|[:, :]|[2, 2]|[Boolean]|[StateSelect]| if false| if time > 0.5|(start = 1, fixed = true)|(fixed = false)|(each start = 1)"
        + "|(stateSelect = StateSelect.always)|(stateSelect = StateSelect.never)|(nominal = 0)|(min = 1, max = 0)|(unit = \"m/\")|(start = time)| = 1| = break"
    ).Split('|');
    private static readonly string[] Signs = "+ - * / ^ .* ./ .^ < <= > >= == <> and or :".Split();
    private static readonly string[] Types = "Real Integer Boolean String Clock StateSelect M".Split();
    private static readonly string[] Kinds =
        "model,block,record,connector,expandable connector,function,impure function,package,type,class,partial model,operator record".Split(
            ','
        );

    /// <summary>Makes one change, if the text has a place for the kind that is drawn.</summary>
    public string Apply(string text) =>
        random.Next(20) switch
        {
            < 2 => Replace(text, Number, _ => Any(Numbers)),
            < 4 => Replace(text, Operand, _ => Pick(text, Name)?.Value),
            < 5 => Replace(text, Operand, _ => Any(Values)),
            < 9 => Replace(text, Operand, operand => Any(Wrappers).Replace("@", operand)),
            < 10 => Replace(text, @"(?<=[\w)\]] ?)(?:[-+*/^]|[<>]=?|==|\b(?:and|or)\b)", _ => $" {Any(Signs)} "),
            < 11 => Replace(text, Clause, clause => random.Next(3) == 0 ? clause + clause : ""),
            < 12 => Replace(text, Clause, clause => clause + Pick(random.Next(2) == 0 ? text : donor(), Clause)?.Value),
            < 14 => Replace(text, Clause, clause => " " + Any(Enclosures).Replace("@", clause)),
            < 15 => Replace(text, $@"(?:(?:parameter|constant|discrete|input|output|flow) )?{TypeName}", type =>
                $"{Any(Prefixes)} {type.Split(' ')[^1]}"
            ),
            < 16 => Replace(text, TypeName, _ => random.Next(2) == 0 ? Any(Types) : Pick(text, TypeName)?.Value),
            < 17 => Replace(text, $@"{TypeName} \w+", declaration => declaration + Any(Suffixes)),
            < 18 => Replace(text, Name, _ => Pick(text, Name)?.Value),
            < 19 => Replace(text, @"\b(?:model|block|record|connector|function|package|type)\b", _ => Any(Kinds)),
            _ => Replace(text, @"\w+|\S", token => random.Next(2) == 0 ? "" : token + Pick(donor(), @"\w+|\S")?.Value),
        };

    private string Any(string[] choices) => choices[random.Next(choices.Length)];

    private Match Pick(string text, string pattern) =>
        Regex.Matches(text, $"(?<skipped>{Text})|{pattern}").Where(match => !match.Groups["skipped"].Success).ToList()
            is { Count: > 0 } places
            ? places[random.Next(places.Count)]
            : null;

    private string Replace(string text, string pattern, Func<string, string> change) =>
        Pick(text, pattern) is { } place
            ? text[..place.Index] + change(place.Value) + text[(place.Index + place.Length)..]
            : text;
}
