-- The last fleet event that every stream it concerns has been told of.
CREATE TABLE fleet_position (position bigint NOT NULL);
INSERT INTO fleet_position VALUES (-1);
