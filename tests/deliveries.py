"""An election as the two halves of an eCH-0252 delivery, for tests and for a benchmark."""

from xml.sax.saxutils import escape

from allocation import Election, allocate

NAMESPACES = 'xmlns="http://www.ech.ch/xmlns/eCH-0252/2"'
BIRTH = "1901-02-03"


def tag(name, *children, **leaves):
    texts = (f"<{key}>{escape(str(value))}</{key}>" for key, value in leaves.items())
    return f"<{name}>{''.join(texts)}{''.join(children)}</{name}>"


def _delivery(kind, children, is_test):
    header = tag("deliveryHeader", testDeliveryFlag=str(is_test).lower())
    body = tag(kind, *children, pollingDay="2031-03-09")
    return f'<?xml version="1.0"?>\n<delivery {NAMESPACES}>{header}{body}</delivery>'.encode()


def delivery_of(document, *, is_test=False, states_result=True, parliament="council"):
    """The information and the result. A district without communes is one counting circle."""
    election = Election.from_dict(document)
    result = allocate(election) if states_result else None
    words = tag("electionAssociationDescription", electionAssociationDescription=election.name)
    association = tag("electionAssociation", words, electionAssociationId=parliament)
    columns = range(len(election.districts))
    groups = [_information(election, j, parliament) for j in columns]
    results = [_result(election, j, parliament, result) for j in reversed(columns)]
    return (
        _delivery("electionInformationDelivery", [association, *groups], is_test),
        _delivery("electionResultDelivery", results, is_test),
    )


def _standing(election, j):
    return [i for i, row in enumerate(election.votes) if row[j] is not None]


def _information(election, j, parliament):
    district, lists = election.districts[j], []
    for i in _standing(election, j):
        name = election.parties[i].name
        words = tag("listDescriptionInfo", language="de", listDescriptionShort=name)
        places = [
            tag(
                "candidatePosition",
                positionOnList=election.candidates[k].position,
                candidateIdentification=f"person-{k}",
            )
            for k in election.candidates_on.get((i, j), ())
        ]
        about = {"listIdentification": f"list-{i}-{j}", "listIndentureNumber": f"{i + 1:02}"}
        lists.append(tag("list", tag("listDescription", words), *places, **about))
    people = [
        tag(
            "candidate",
            candidateIdentification=f"person-{k}",
            familyName=election.candidates[k].name,
            dateOfBirth=BIRTH,
        )
        for k in election.candidates_in.get(j, ())
    ]
    words = tag("electionDescriptionInfo", language="de", electionDescriptionShort=district.name)
    head = tag(
        "election",
        tag("electionDescription", words),
        electionIdentification=f"{parliament}-{j}",
        typeOfElection=1,
        numberOfMandates=district.seats.low,
    )
    body = tag(
        "electionInformation", head, *people, *lists, referencedElectionAssociationId=parliament
    )
    return tag("electionGroupInfo", tag("electionGroup", body))


def _result(election, j, parliament, result):
    members = election.candidates_in.get(j, ())
    communes = [election.communes[k] for k in election.communes_in.get(j, ())]
    circles = [
        (c.name, c.ballots, c.votes, c.candidate_votes) if c.counted else (c.name, *[None] * 3)
        for c in communes
    ] or [
        (
            election.districts[j].name,
            {},
            [row[j] for row in election.votes],
            [election.candidates[k].votes for k in members],
        )
    ]
    parts = [_circle(election, j, number, *circle) for number, circle in enumerate(circles)]
    if result and result.seats:
        lists = [
            tag(
                "list",
                *(
                    tag("electedCandidate", candidateIdentification=f"person-{k}")
                    for k in election.candidates_on.get((i, j), ())
                    if result.candidates[k].outcome == "elected"
                ),
                listIdentification=f"list-{i}-{j}",
                countOfSeatsGained=result.seats[i][j],
            )
            for i in _standing(election, j)
        ]
        parts.append(tag("elected", tag("proportionalElection", *lists)))
    body = tag("electionResult", *parts, electionIdentification=f"{parliament}-{j}")
    return tag("electionGroupResult", body)


def _circle(election, j, number, name, ballots, votes, candidate_votes):
    head = tag("countingCircle", countingCircleId=f"{j}-{number}", countingCircleName=name)
    if votes is None:
        return tag("countingCircleResult", head)
    own, lists = (
        dict(zip(election.candidates_in.get(j, ()), candidate_votes or (), strict=True)),
        [],
    )
    for i in _standing(election, j):
        members = election.candidates_on.get((i, j), ())
        people = [
            tag(
                "candidateResults",
                candidateIdentification=f"person-{k}",
                countOfVotesFromChangedBallots=own[k] // 3,
                countOfVotesFromUnchangedBallots=own[k] - own[k] // 3,
            )
            for k in members
        ]
        personal = sum(own[k] for k in members)
        counts = {
            "countOfCandidateVotes": personal,
            "countOfAdditionalVotes": (votes[i] or 0) - personal,
        }
        lists.append(tag("listResults", *people, listIdentification=f"list-{i}-{j}", **counts))

    def given(**elements):
        return {element: ballots[key] for element, key in elements.items() if key in ballots}

    empty = given(countOfBlankVotesOfChangedBallotsWithoutListDesignation="empty_votes")
    data = tag(
        "resultData",
        tag("countOfVotersInformation", **given(countOfVotersTotal="eligible")),
        tag("electionResult", tag("proportionalElection", *lists, **empty)),
        isFullyCounted="true",
        **given(
            countOfReceivedBallots="received",
            countOfBlankBallots="blank",
            countOfInvalidBallots="invalid",
        ),
    )
    return tag("countingCircleResult", head, data)
